# What a program that links the library needs beside it, in C++, C or Fortran. The list is shared
# with pkg-config.
set(CWENO_SYSTEM_LIBRARIES -pthread)
if(CWENO_WITH_HWLOC)
  set_source_files_properties(src/pool/placement.cpp PROPERTIES COMPILE_DEFINITIONS CWENO_WITH_HWLOC)
  target_include_directories(cweno SYSTEM PRIVATE ${CWENO_HWLOC_INCLUDE_DIR})
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    # A program that makes no pool then does not load hwloc.
    list(APPEND CWENO_SYSTEM_LIBRARIES -Wl,--push-state,--as-needed,${CWENO_HWLOC_LIBRARY},--pop-state)
  else()
    list(APPEND CWENO_SYSTEM_LIBRARIES ${CWENO_HWLOC_LIBRARY})
  endif()
endif()
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES runtime)
list(TRANSFORM runtime PREPEND -l)
list(APPEND CWENO_SYSTEM_LIBRARIES ${runtime})
target_link_libraries(cweno PRIVATE ${CWENO_SYSTEM_LIBRARIES})

if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  target_link_options(cweno PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()
