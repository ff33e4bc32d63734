# Released headers that have moved, each as OLD=NEW. The old path includes the new one, both in an
# installed copy and under FetchContent.
set(moved_headers
  firmware/hooked_list.h=firmware/support/hooked_list.h
  firmware/object_pool.h=firmware/support/object_pool.h
  firmware/running_average.h=firmware/support/running_average.h)

set(moved_root ${PROJECT_BINARY_DIR}/include/moved)
foreach(move IN LISTS moved_headers)
  string(REPLACE "=" ";" move ${move})
  list(POP_FRONT move old new)
  file(CONFIGURE OUTPUT ${moved_root}/ssdcosim/${old}
       CONTENT "#pragma once\n\n#include <ssdcosim/${new}>\n")
endforeach()
target_include_directories(ssdcosim_firmware INTERFACE $<BUILD_INTERFACE:${moved_root}>)
install(DIRECTORY ${moved_root}/ssdcosim DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
