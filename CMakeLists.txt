cmake_minimum_required(VERSION 3.25)
project(pvgate VERSION 0.1.0 DESCRIPTION "Serial solar inverters as SunSpec Modbus-TCP and MQTT" LANGUAGES CXX)

option(PVGATE_TESTS "Build the tests" OFF)
option(PVGATE_WERROR "Treat warnings as errors" OFF)
option(PVGATE_UNITY "Compile each folder as one unit" ON)
set(PVGATE_SANITIZERS "" CACHE STRING "Value of -fsanitize=, if any")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wnon-virtual-dtor)
# Bounds checks in the standard library stay on: a stop is better than a wrong number.
add_compile_definitions(_GLIBCXX_ASSERTIONS)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # These follow the optimiser into std::string, std::vector and std::variant, and report faults that are not there.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized -Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread
                      -Wno-free-nonheap-object -Wno-psabi)
  # This one takes a source file for a header once its folder is compiled as one unit.
  add_compile_options(-Wno-subobject-linkage)
endif()
if(PVGATE_WERROR)
  add_compile_options(-Werror)
endif()
if(PVGATE_SANITIZERS)
  add_compile_options(-fsanitize=${PVGATE_SANITIZERS} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${PVGATE_SANITIZERS})
endif()

find_package(fmt REQUIRED)

# Most of the compiler's time goes on the library's templates, which a folder's files then share. So no two files of
# one folder may have the same private name.
function(pvgate_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${PVGATE_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# A layer is a folder and everything in it. It links to the layers below it.
function(pvgate_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  pvgate_compile_by_folder(${name})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARGN})
  target_precompile_headers(${name} PRIVATE <algorithm> <chrono> <deque> <expected> <functional> <map> <memory> <optional>
                            <set> <span> <string> <variant> <vector> <fmt/format.h>)
endfunction()

add_subdirectory(mapping)
add_subdirectory(protocols)
add_subdirectory(gateway)
add_subdirectory(docker)

if(PVGATE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
