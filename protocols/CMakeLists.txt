pvgate_layer(pvgate_protocols pvgate_mapping)

# The profiles go into the binary as they are written. A device is tried against these first, in this order, since
# the later tests are the weaker ones; any other file follows.
set(profile_names sunspec em24 em340 sdm120 sdm230 sdm630 sdm72 ddsu666 dtsu666 huawei-sun2000 goodwe-dt solax-mic
                  growatt-v2 growatt-v1 deye-string sofar)
file(GLOB profile_files CONFIGURE_DEPENDS drivers/modbus/profiles/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${profile_files})
list(TRANSFORM profile_files REPLACE "^.*/(.*)\\.yaml$" "\\1")
list(APPEND profile_names ${profile_files})
list(REMOVE_DUPLICATES profile_names)
set(profile_entries "")
foreach(name IN LISTS profile_names)
  file(READ drivers/modbus/profiles/${name}.yaml content)
  string(APPEND profile_entries "        {\"${name}\", R\"profile(${content})profile\"},\n")
endforeach()
configure_file(profile/built_in.cpp.in built_in.cpp @ONLY)
target_sources(pvgate_protocols PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp)
