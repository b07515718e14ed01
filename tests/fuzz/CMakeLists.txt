find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(fuzzed REQUIRED IMPORTED_TARGET libmodbus yaml-cpp)

# Only the parts of the gateway that are fuzzed: the rest would double the time of an instrumented build.
file(GLOB config_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/gateway/config/*.cpp)
set(other_sources gateway/cli/decoding.cpp gateway/grid/payload.cpp gateway/modbus/responder.cpp
                  gateway/modbus/rtu_framer.cpp gateway/system/address.cpp gateway/system/log.cpp gateway/system/service.cpp
                  tests/support/virtual_line.cpp)
list(TRANSFORM other_sources PREPEND ${PROJECT_SOURCE_DIR}/)
add_library(fuzzed_code STATIC ${config_sources} ${other_sources})
target_link_libraries(fuzzed_code PUBLIC pvgate_protocols PkgConfig::fuzzed nlohmann_json::nlohmann_json spdlog::spdlog)
target_precompile_headers(fuzzed_code PRIVATE <algorithm> <chrono> <filesystem> <functional> <map> <fmt/format.h>)
set_target_properties(fuzzed_code PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

foreach(name codec driver modbus profile slave text)
  if(PVGATE_SANITIZERS MATCHES fuzzer)
    add_executable(fuzz_${name} ${name}.cpp)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    # Without libFuzzer there is no main(), but the linter needs the compile command.
    add_library(fuzz_${name} OBJECT ${name}.cpp)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_code)
endforeach()
