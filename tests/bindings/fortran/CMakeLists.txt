add_executable(fortran_test module_test.f90)
target_link_libraries(fortran_test PRIVATE cweno::fortran)
add_test(NAME Fortran.Module COMMAND fortran_test)
