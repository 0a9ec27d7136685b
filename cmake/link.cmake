# What a program that links the library needs beside it, in C++, C or Fortran. It is spelled
# with -l, which nvcc and CMake's pkg_check_modules both understand.
set(CWENO_SYSTEM_LIBRARIES -lpthread)
set(pc_system_libraries "")
if(CWENO_WITH_HWLOC)
  set_source_files_properties(src/pool/placement.cpp PROPERTIES COMPILE_DEFINITIONS CWENO_WITH_HWLOC)
  target_include_directories(cweno SYSTEM PRIVATE ${CWENO_HWLOC_INCLUDE_DIR})
  get_filename_component(folder ${CWENO_HWLOC_LIBRARY} DIRECTORY)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
    # A program that makes no pool then does not load hwloc.
    target_link_libraries(cweno PRIVATE -Wl,--push-state,--as-needed,${CWENO_HWLOC_LIBRARY},--pop-state)
    # nvcc refuses that flag, and pkg_check_modules moves it, so pkg-config names a script instead.
    set(hwloc_script ${PROJECT_BINARY_DIR}/libcweno_hwloc.so)
    file(CONFIGURE OUTPUT ${hwloc_script} CONTENT
      "/* GNU ld script: links hwloc only if it is used. */\nINPUT(AS_NEEDED(\"${CWENO_HWLOC_LIBRARY}\"))\n")
    set(pc_system_libraries -lcweno_hwloc)
    # CMake sees no library in the flag, so it would not tell the loader of its folder.
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
      target_link_libraries(cweno PRIVATE -Wl,-rpath,${folder})
      list(APPEND pc_system_libraries -Wl,-rpath,${folder})
    endif()
  else()
    set(pc_system_libraries -L${folder} -lhwloc)
    target_link_libraries(cweno PRIVATE ${CWENO_HWLOC_LIBRARY})
  endif()
endif()
set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER runtime INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES runtime)
list(TRANSFORM runtime PREPEND -l)
list(APPEND CWENO_SYSTEM_LIBRARIES ${runtime})
target_link_libraries(cweno PRIVATE ${CWENO_SYSTEM_LIBRARIES})
list(APPEND pc_system_libraries ${CWENO_SYSTEM_LIBRARIES})

if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  target_link_options(cweno PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
endif()
