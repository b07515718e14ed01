find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)

add_subdirectory(bench EXCLUDE_FROM_ALL)
add_subdirectory(fuzz EXCLUDE_FROM_ALL)

# Optimising the assertion macros takes longer than it could ever save.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC pvgate_protocols Catch2::Catch2 rapidcheck)
target_compile_definitions(test_support PUBLIC PVGATE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# One program per folder.
function(pvgate_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  target_precompile_headers(test_${folder} PRIVATE support/catch.hpp <chrono> <functional> <map> <fmt/format.h>)
endfunction()

pvgate_tests(mapping)
add_test(NAME mapping COMMAND test_mapping)
pvgate_tests(protocols)
add_test(NAME protocols COMMAND test_protocols)
pvgate_tests(year)
target_compile_options(test_year PRIVATE $<$<CONFIG:Release>:-O2>)
add_test(NAME year COMMAND test_year)
