# How the firmware is built for the modelled CPU, and `ssdcosim_add_firmware`. The installed package
# reads this file too. The global properties are set by whoever includes it.
include(${CMAKE_CURRENT_LIST_DIR}/embed.cmake)
find_program(SSDCOSIM_ARM_COMPILER arm-linux-gnueabihf-g++ DOC "For cpu.model=instructions")
# An inline function stays in the first object that has it, so the lower layers come first.
set(ssdcosim_arm_layers hal volume ftl buffer partition recovery zones commands port simulator)

# Under FetchContent, the folder that calls these functions cannot see the imported targets.
foreach(ssdcosim_library Boost::headers fmt::fmt)
  get_target_property(ssdcosim_includes ${ssdcosim_library} INTERFACE_INCLUDE_DIRECTORIES)
  set_property(GLOBAL APPEND PROPERTY SSDCOSIM_ARM_LIBRARY_INCLUDES ${ssdcosim_includes})
endforeach()

function(ssdcosim_compile_for_arm source object)
  get_property(includes GLOBAL PROPERTY SSDCOSIM_ARM_INCLUDES)
  get_property(libraries GLOBAL PROPERTY SSDCOSIM_ARM_LIBRARY_INCLUDES)
  # They come after the cross compiler's own headers, as this machine's C library may be there too.
  list(APPEND includes ${libraries})
  list(TRANSFORM includes PREPEND -idirafter)
  cmake_path(GET object FILENAME name)
  # ARM divides by zero without a trap, so the compiler adds one.
  add_custom_command(OUTPUT ${object} DEPENDS ${source} DEPFILE ${object}.d
    COMMAND ${SSDCOSIM_ARM_COMPILER} -std=c++20 -O2 -DNDEBUG -march=armv7ve+fp -mthumb -fno-pie
            -ffp-contract=off -ffunction-sections -fno-stack-protector -Wno-psabi
            -fsanitize=integer-divide-by-zero -fsanitize-undefined-trap-on-error
            -DSSDCOSIM_MODELLED_CPU -DFMT_HEADER_ONLY ${includes} ${ARGN}
            -MD -MF ${object}.d -c ${source} -o ${object}
    COMMENT "Building ARM object ${name}" COMMAND_EXPAND_LISTS VERBATIM)
endfunction()

function(ssdcosim_link_for_arm program)
  get_property(objects GLOBAL PROPERTY SSDCOSIM_ARM_OBJECTS)
  get_property(script GLOBAL PROPERTY SSDCOSIM_ARM_SCRIPT)
  add_custom_command(OUTPUT ${program} DEPENDS ${objects} ${script} ${ARGN}
    COMMAND ${SSDCOSIM_ARM_COMPILER} -static -no-pie ${objects} ${ARGN} -o ${program} -T ${script}
            -Wl,--gc-sections,--wrap=__sbrk,--strip-debug,--build-id=none,-z,norelro
    COMMENT "Linking the ARM firmware" VERBATIM)
endfunction()

# ssdcosim_add_firmware(TARGET SOURCE...): the sources define `ssdcosim::own_schemes()`. They are
# added to the target, and also built for ARM with its include folders and definitions. The target
# then has `ssdcosim::own_arm_program()`, which is empty without the cross compiler.
function(ssdcosim_add_firmware target)
  target_sources(${target} PRIVATE ${ARGN})
  get_property(built_in GLOBAL PROPERTY SSDCOSIM_ARM_OBJECTS)
  if(NOT SSDCOSIM_ARM_COMPILER OR NOT built_in)
    ssdcosim_embed_binary(${target} own_arm_program)
    return()
  endif()
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${target}_arm)
  file(MAKE_DIRECTORY ${folder})
  set(includes "$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>")
  set(definitions "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
  set(objects "")
  foreach(source IN LISTS ARGN)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source STEM name)
    list(LENGTH objects number)
    list(APPEND objects ${folder}/${number}_${name}.own)
    ssdcosim_compile_for_arm(${source} ${folder}/${number}_${name}.own
      "$<$<BOOL:${includes}>:-idirafter$<JOIN:${includes},$<SEMICOLON>-idirafter>>"
      "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},$<SEMICOLON>-D>>" -UFMT_SHARED)
  endforeach()
  ssdcosim_link_for_arm(${folder}/firmware.elf ${objects})
  ssdcosim_embed_binary(${target} own_arm_program ${folder}/firmware.elf)
  # Under FetchContent, the built-in objects are made in another folder.
  if(TARGET ssdcosim_arm_objects)
    add_dependencies(${target} ssdcosim_arm_objects)
  endif()
endfunction()
