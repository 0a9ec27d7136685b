# Adds the Fortran module if the compiler can build it, and otherwise says why not. The top
# CMakeLists.txt includes this, and the rest of the build asks for the target cweno::fortran.
enable_language(Fortran)

include(CheckSourceCompiles)
check_source_compiles(Fortran [[
module probe
contains
  pure subroutine take(array, dimensions) bind(c)
    type(*), intent(in), optional :: array(..)
    integer, intent(out) :: dimensions
    if (.not. present(array)) error stop 'absent'
    dimensions = rank(array)
  end subroutine
end module
end
]] CWENO_FORTRAN_HAS_ASSUMED_RANK SRC_EXT f90)

# Each Fortran compiler lays out descriptors in its own way, so only its own header will do.
file(REAL_PATH ${CMAKE_Fortran_COMPILER} fortran_compiler)
cmake_path(GET fortran_compiler PARENT_PATH fortran_bin)
find_file(CWENO_FORTRAN_BINDING_HEADER ISO_Fortran_binding.h
  PATHS ${fortran_bin}/../include/flang ${CMAKE_Fortran_IMPLICIT_INCLUDE_DIRECTORIES}
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH DOC "The Fortran compiler's own ISO_Fortran_binding.h")

set(no_module "cweno: the Fortran module is not built, because ${CMAKE_Fortran_COMPILER}")
if(NOT CWENO_FORTRAN_HAS_ASSUMED_RANK)
  message(WARNING "${no_module} cannot compile Fortran 2018's arguments of assumed type and rank. "
    "Use a newer compiler, or set CWENO_FORTRAN=OFF.")
elseif(NOT CWENO_FORTRAN_BINDING_HEADER)
  message(WARNING "${no_module} has no ISO_Fortran_binding.h in its include folders. "
    "Set CWENO_FORTRAN_BINDING_HEADER to that file, or set CWENO_FORTRAN=OFF.")
else()
  add_subdirectory(bindings/fortran)
endif()
