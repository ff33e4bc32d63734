/* Each layer's code gets a section of its name, by which the profile knows it. The busiest come
   first, as the tightly coupled memory holds the start of the code. An inline function belongs to
   the first object that has it. */
SECTIONS {
  .layer.port : { *port.o(.text .text.*) }
  .layer.hal : { *hal.o(.text .text.*) }
  .layer.commands : { *commands.o(.text .text.*) }
  .layer.buffer : { *buffer.o(.text .text.*) }
  .layer.ftl : { *ftl.o(.text .text.*) }
  .layer.volume : { *volume.o(.text .text.*) }
  .layer.own : { *.own(.text .text.*) }
  .layer.zones : { *zones.o(.text .text.*) }
  .layer.partition : { *partition.o(.text .text.*) }
  .layer.recovery : { *recovery.o(.text .text.*) }
  .layer.simulator : { *simulator.o(.text .text.*) }
} INSERT BEFORE .text;
