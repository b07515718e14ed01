add_executable(bench_modbus modbus.cpp)
target_include_directories(bench_modbus PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(bench_modbus PRIVATE fmt::fmt PkgConfig::modbus)

add_library(bench_slow_disk MODULE slow_disk.cpp)
set_target_properties(bench_slow_disk PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_executable(bench_export export.cpp ../support/export_site.cpp)
target_link_libraries(bench_export PRIVATE pvgate_mapping)
