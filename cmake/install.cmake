include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The targets have the same names whether they are installed or fetched.
set(exported ssdcosim hal firmware models traces systemc main program)
set(targets ssdcosim_platforms ssdcosim_hal ssdcosim_firmware ssdcosim_models ssdcosim_traces
    ssdcosim_systemc ssdcosim_main ssdcosim)
foreach(name target IN ZIP_LISTS exported targets)
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  if(name STREQUAL program)
    add_executable(ssdcosim::${name} ALIAS ${target})
  else()
    add_library(ssdcosim::${name} ALIAS ${target})
  endif()
endforeach()
set_target_properties(ssdcosim PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS ${targets} EXPORT ssdcosim OBJECTS DESTINATION ${CMAKE_INSTALL_LIBDIR}/ssdcosim
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

# Later releases must keep what is installed, so only these headers are, with what they include.
set(headers
  platforms/ssd.h platforms/program/program.h platforms/check/conformance.h
  firmware/schemes.h firmware/buffer/grouped_policy.h firmware/ftl/page_mapped.h firmware/recovery/survey.h
  models/nand/nand_die.h models/channel/channel_bus.h models/dram/dram.h
  models/channel/timing_monitor.h models/host/phase_monitor.h)
set(installed "")
while(headers)
  list(POP_FRONT headers header)
  if(NOT header IN_LIST installed)
    list(APPEND installed ${header})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ssdcosim/${folder})
    file(STRINGS ${header} includes REGEX "^#include <ssdcosim/")
    list(TRANSFORM includes REPLACE "^#include <ssdcosim/(.*)>" "\\1")
    list(APPEND headers ${includes})
  endif()
endwhile()
include(cmake/moved_headers.cmake)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ssdcosim)
write_basic_package_version_file(ssdcosim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ssdcosim NAMESPACE ssdcosim:: FILE targets.cmake DESTINATION ${package_dir})
install(FILES cmake/ssdcosim-config.cmake cmake/dependencies.cmake cmake/arm_compiler.cmake
        cmake/embed.cmake cmake/embedded_binary.cpp.in
        ${PROJECT_BINARY_DIR}/ssdcosim-config-version.cmake DESTINATION ${package_dir})
install(FILES ${arm_objects} firmware/arm/layers.ld DESTINATION ${package_dir}/arm)

install(DIRECTORY platforms/presets platforms/studies platforms/measured traces/samples testbenches/examples
        DESTINATION ${CMAKE_INSTALL_DATADIR}/ssdcosim)
install(FILES docs/ssdcosim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES scripts/completion.bash RENAME ssdcosim
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The ssdcosim project")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The program starts or loads these only when it needs them.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "nbdkit, libunicorn2, qemu-user")
  # Only those who build against the libraries need these.
  file(STRINGS scripts/packages.txt building REGEX "^run ")
  string(REGEX MATCHALL "lib[^ ;]+-dev|pkg-config|g[+][+]-arm[^ ;]+" building "${building}")
  list(JOIN building ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)
  include(CPack)
endif()
