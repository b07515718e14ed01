find_package(Boost 1.81 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(PahoMqttCpp REQUIRED)
pkg_check_modules(modbus REQUIRED IMPORTED_TARGET GLOBAL libmodbus)
pkg_check_modules(yaml_cpp REQUIRED IMPORTED_TARGET yaml-cpp)

pvgate_layer(pvgate_gateway pvgate_protocols Threads::Threads)
target_link_libraries(pvgate_gateway PRIVATE Boost::headers CLI11::CLI11 nlohmann_json::nlohmann_json OpenSSL::Crypto
                      PahoMqttCpp::paho-mqttpp3 PkgConfig::modbus PkgConfig::yaml_cpp spdlog::spdlog SQLite::SQLite3)
target_compile_definitions(pvgate_gateway PUBLIC PVGATE_VERSION="${PROJECT_VERSION}")

if(PVGATE_SANITIZERS STREQUAL "thread")
  # Asio has fences, and g++ warns that ThreadSanitizer does not follow them.
  set_source_files_properties(http/server.cpp system/loop.cpp system/poller.cpp PROPERTIES COMPILE_OPTIONS -Wno-tsan)
endif()

# The status page goes into the binary as it is written.
file(GLOB page_files CONFIGURE_DEPENDS http/page/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(page_entries "")
foreach(path IN LISTS page_files)
  cmake_path(GET path FILENAME name)
  file(READ ${path} content)
  string(APPEND page_entries "        {\"${name}\", R\"page(${content})page\"},\n")
endforeach()
configure_file(http/page.cpp.in page.cpp @ONLY)
target_sources(pvgate_gateway PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)

add_executable(pvgate cli/main.cpp)
target_link_libraries(pvgate PRIVATE pvgate_gateway)
target_link_options(pvgate PRIVATE LINKER:-z,relro,-z,now)

include(GNUInstallDirs)
install(TARGETS pvgate)
