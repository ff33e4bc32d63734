find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
pkg_check_modules(Nbd REQUIRED IMPORTED_TARGET libnbd)
include(GoogleTest)

file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/testbenches/ssdcosim)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}
     ${PROJECT_BINARY_DIR}/include/testbenches/ssdcosim/testbenches SYMBOLIC)

include_directories(${PROJECT_BINARY_DIR}/include/testbenches)

add_subdirectory(fuzz)

file(GLOB sources CONFIGURE_DEPENDS support/*.cpp reference/*.cpp unit/*.cpp system/*.cpp)
add_executable(ssdcosim_tests ${sources})
ssdcosim_compile_options(ssdcosim_tests)
# The tests spend their time in the libraries, and compile much faster this way.
target_compile_options(ssdcosim_tests PRIVATE -O0 -Wno-conversion -Wno-missing-field-initializers)

target_compile_definitions(ssdcosim_tests PRIVATE
  SSDCOSIM_PROGRAM="$<TARGET_FILE:ssdcosim>" SSDCOSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(ssdcosim_tests PRIVATE
  ssdcosim_platforms ssdcosim_main Boost::json fmt::fmt GTest::gmock rapidcheck PkgConfig::Nbd)
add_dependencies(ssdcosim_tests ssdcosim probed)

add_executable(probed firmware/main.cpp)
ssdcosim_add_firmware(probed firmware/probes.cpp)
ssdcosim_compile_options(probed)
target_link_libraries(probed PRIVATE ssdcosim_platforms ssdcosim_main)

# CTest gives each test its own process, which a SystemC test bench needs.
gtest_discover_tests(ssdcosim_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

add_test(NAME Regression COMMAND ${PROJECT_SOURCE_DIR}/scripts/regress)
set_tests_properties(Regression PROPERTIES ENVIRONMENT SSDCOSIM=$<TARGET_FILE:ssdcosim>)

# scripts/test-package builds the examples. This target only shows them to the linter.
file(GLOB examples examples/*/*.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${examples})
set_target_properties(examples PROPERTIES UNITY_BUILD OFF)
target_link_libraries(examples PRIVATE ssdcosim_platforms)

file(GLOB benchmarks benchmarks/*.cpp)
add_executable(ssdcosim_bench EXCLUDE_FROM_ALL ${benchmarks})
ssdcosim_compile_options(ssdcosim_bench)
target_compile_definitions(ssdcosim_bench PRIVATE SSDCOSIM_PROGRAM="$<TARGET_FILE:ssdcosim>")
target_link_libraries(ssdcosim_bench PRIVATE ssdcosim_platforms ssdcosim_main fmt::fmt)
add_dependencies(ssdcosim_bench ssdcosim)
