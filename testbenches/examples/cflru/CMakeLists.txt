# The whole ssdcosim command line, with one more buffer policy.
cmake_minimum_required(VERSION 3.25)
project(cflru LANGUAGES CXX)

find_package(ssdcosim REQUIRED)
add_executable(cflru main.cpp)
ssdcosim_add_firmware(cflru policy.cpp)
target_link_libraries(cflru PRIVATE ssdcosim::ssdcosim ssdcosim::main)
