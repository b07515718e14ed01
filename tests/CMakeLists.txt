find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
include(Catch)

add_subdirectory(bench EXCLUDE_FROM_ALL)

if(PVGATE_SANITIZERS MATCHES fuzzer)
  add_subdirectory(fuzz)
  return()
endif()

# Optimising the assertion macros takes longer than it could ever save.
add_compile_options(-O0)

if(NOT PVGATE_SANITIZERS)
  add_subdirectory(fuzz)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
if(NOT PVGATE_SANITIZERS)
  # Every simulated byte passes through it.
  set_source_files_properties(support/virtual_line.cpp PROPERTIES COMPILE_OPTIONS -O2)
endif()
target_link_libraries(test_support PUBLIC pvgate_protocols Catch2::Catch2 rapidcheck)
target_compile_definitions(test_support PUBLIC PVGATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program per folder.
function(pvgate_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  pvgate_compile_by_folder(test_${folder})
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  target_precompile_headers(test_${folder} PRIVATE <tests/support/catch.hpp> <chrono> <functional> <map> <fmt/format.h>)
endfunction()

add_test(NAME includes COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/includes)

pvgate_tests(mapping)
add_test(NAME mapping COMMAND test_mapping)
pvgate_tests(protocols)
if(PVGATE_SANITIZERS)
  # Two hours of a full bus would take minutes here.
  set(left_out "~*within two hours")
endif()
add_test(NAME protocols COMMAND test_protocols ${left_out})
pvgate_tests(year pvgate_gateway)
target_compile_options(test_year PRIVATE $<$<CONFIG:Release>:-O2>)
catch_discover_tests(test_year TEST_PREFIX "year." PROPERTIES COST 1000) # the longest start first
pvgate_tests(gateway pvgate_gateway)
add_test(NAME gateway COMMAND test_gateway)
# The Modbus driver, whose profiles only the gateway can read.
pvgate_tests(profiles pvgate_gateway)
target_sources(test_profiles PRIVATE protocols/rig.cpp protocols/site.cpp)
add_test(NAME profiles COMMAND test_profiles)
set_tests_properties(protocols profiles gateway PROPERTIES COST 2000)

add_library(resolver_shim MODULE shims/resolver.cpp)
target_compile_options(resolver_shim PRIVATE -fno-sanitize=all)
target_link_options(resolver_shim PRIVATE -fno-sanitize=all)

find_program(MOSQUITTO mosquitto PATHS /usr/sbin REQUIRED)
find_program(SER2NET ser2net PATHS /usr/sbin REQUIRED)
pvgate_tests(e2e pvgate_gateway PkgConfig::modbus)
add_dependencies(test_e2e pvgate resolver_shim)
target_compile_definitions(test_e2e PRIVATE PVGATE_BINARY="$<TARGET_FILE:pvgate>" PVGATE_MOSQUITTO="${MOSQUITTO}"
                           PVGATE_RESOLVER_SHIM="$<TARGET_FILE:resolver_shim>")
target_compile_definitions(test_e2e PRIVATE PVGATE_SER2NET="${SER2NET}")
# Each case on its own, so that they can wait side by side.
catch_discover_tests(test_e2e TEST_PREFIX "e2e." PROPERTIES TIMEOUT 240 FAIL_REGULAR_EXPRESSION "No test")
