# Also a project of its own, as a user of release 0.1 would have written it.
if(NOT TARGET cweno::cweno)
  cmake_minimum_required(VERSION 3.22)
  project(released C CXX Fortran)
  find_package(cweno 0.1 REQUIRED)
  enable_testing()
endif()

function(released suffix library)
  add_executable(released_${suffix} program.${suffix})
  target_link_libraries(released_${suffix} PRIVATE ${library})
  add_test(NAME Released.${suffix} COMMAND released_${suffix})
endfunction()

released(cpp cweno::solver)
released(c cweno::cweno)
if(TARGET cweno::fortran)
  released(f90 cweno::fortran)
endif()
