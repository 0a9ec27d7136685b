# The tests of the module cweno. Those of arrays and pencils compare it with the reference.
add_library(fortran_reference_shim OBJECT reference.cpp)
cweno_configure(fortran_reference_shim)
add_library(fortran_reference STATIC reference.f90 $<TARGET_OBJECTS:fortran_reference_shim>)
target_link_libraries(fortran_reference PUBLIC cweno_reference)

foreach(name module arrays pencils)
  add_executable(fortran_${name}_test ${name}_test.f90)
  target_link_libraries(fortran_${name}_test PRIVATE cweno::fortran fortran_reference)
  set_target_properties(fortran_${name}_test PROPERTIES LINKER_LANGUAGE Fortran)
endforeach()

add_test(NAME Fortran.Module COMMAND fortran_module_test)
add_test(NAME Fortran.Arrays COMMAND fortran_arrays_test)
foreach(group Faces FacesOfStructs Fluxes Strides StopsAtAComponent StopsAtAnOutput StopsAtTheOtherKind)
  add_test(NAME Fortran.Pencils.${group} COMMAND fortran_pencils_test ${group})
endforeach()
set_tests_properties(Fortran.Pencils.StopsAtAComponent Fortran.Pencils.StopsAtAnOutput PROPERTIES
  PASS_REGULAR_EXPRESSION "a section has a stride that its pencil does not")
set_tests_properties(Fortran.Pencils.StopsAtTheOtherKind PROPERTIES
  PASS_REGULAR_EXPRESSION "must have the kind of its plan")
