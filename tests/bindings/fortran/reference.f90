! The whole-call reference, and the data and the comparison that the Fortran tests share. Its arrays
! are (cell, line, field), and then any rows. Its options count indices from 0.
module reference
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: real32, real64
  implicit none
  private
  public :: begin_call, set_text, set_number, set_list, give, expected, compare, check, rough_gas
  public :: gas_state, flux_of, eigenvectors

  ! The member `rest` makes a struct longer than its fields.
  type :: gas_state
    real(real64) :: density, momentum, energy, rest
  end type

  interface
    subroutine reference_begin(scheme, single) bind(c)
      import
      character(kind=c_char) :: scheme(*)
      logical(c_bool), value :: single
    end subroutine
    subroutine reference_set_text(name, text) bind(c)
      import
      character(kind=c_char) :: name(*), text(*)
    end subroutine
    subroutine reference_set_number(name, number) bind(c)
      import
      character(kind=c_char) :: name(*)
      real(c_double), value :: number
    end subroutine
    subroutine reference_set_list(name, numbers, count) bind(c)
      import
      character(kind=c_char) :: name(*)
      real(c_double) :: numbers(*)
      integer(c_int), value :: count
    end subroutine
    subroutine reference_give(name, numbers, shape, rank) bind(c)
      import
      character(kind=c_char) :: name(*)
      real(c_double) :: numbers(*)
      integer(c_int) :: shape(*)
      integer(c_int), value :: rank
    end subroutine
    logical(c_bool) function reference_take(name, numbers, count) bind(c)
      import
      character(kind=c_char) :: name(*)
      real(c_double) :: numbers(*)
      integer(c_int), value :: count
    end function
  end interface

  real(real64) :: tolerance

contains

  subroutine begin_call(scheme, averages, single)
    character(*), intent(in) :: scheme
    real(real64), intent(in) :: averages(:, :, :)
    logical, intent(in), optional :: single
    logical(c_bool) :: is_single
    is_single = .false.
    if (present(single)) is_single = single
    tolerance = merge(1d-4, 1d-11, is_single)
    call reference_begin(scheme//c_null_char, is_single)
    call give('averages', averages, shape(averages))
  end subroutine

  subroutine set_text(name, text)
    character(*), intent(in) :: name, text
    call reference_set_text(name//c_null_char, text//c_null_char)
  end subroutine

  subroutine set_number(name, number)
    character(*), intent(in) :: name
    real(real64), intent(in) :: number
    call reference_set_number(name//c_null_char, number)
  end subroutine

  subroutine set_list(name, numbers)
    character(*), intent(in) :: name
    real(real64), intent(in) :: numbers(:)
    call reference_set_list(name//c_null_char, numbers, size(numbers))
  end subroutine

  subroutine give(name, numbers, extents)
    character(*), intent(in) :: name
    real(real64), intent(in) :: numbers(*)
    integer, intent(in) :: extents(:)
    call reference_give(name//c_null_char, numbers, extents, size(extents))
  end subroutine

  ! An output's rows follow each other in the last dimension.
  function expected(name, cells, lines, fields) result(numbers)
    character(*), intent(in) :: name
    integer, intent(in) :: cells, lines, fields
    real(real64) :: numbers(cells, lines, fields)
    call check(logical(reference_take(name//c_null_char, numbers, size(numbers))), 'the size of '//name)
  end function

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (condition) return
    print *, 'failed: ', what
    error stop 1
  end subroutine

  ! It then spoils what was found, so that the next call cannot pass by writing nothing.
  subroutine compare(found, wanted, what)
    real(real64), intent(inout) :: found(:, :, :)
    real(real64), intent(in) :: wanted(:, :, :)
    character(*), intent(in) :: what
    call check(all(shape(found) == shape(wanted)), 'the shape for '//what)
    call check(all(abs(found - wanted) <= tolerance * maxval(abs(wanted))), what)
    found = -99
  end subroutine

  ! Conserved variables that differ in every cell, and that real32 holds exactly.
  function rough_gas(cells, lines) result(u)
    integer, intent(in) :: cells, lines
    real(real64) :: u(cells, lines, 3)
    integer :: i
    u = reshape([(anint(256 * sin(real(i * i, real64))) / 512, i=1, size(u))], shape(u))
    u(:, :, 1) = u(:, :, 1) + 1.5d0
    u(:, :, 3) = u(:, :, 3) + 4
  end function

  elemental real(real64) function flux_of(u)
    real(real64), intent(in) :: u
    flux_of = u**2 / 2
  end function

  ! A shear that differs from cell to cell, as left(cell, line, wave, field), and its inverse.
  subroutine eigenvectors(left, right)
    real(real64), intent(out) :: left(:, :, :, :), right(:, :, :, :)
    real(real64) :: shear(size(left, 1), size(left, 2), 3)
    integer :: f
    shear = rough_gas(size(left, 1), size(left, 2))
    left = 0
    do f = 1, 3
      left(:, :, f, f) = 1
    end do
    right = left
    left(:, :, 2, 1) = shear(:, :, 1)
    right(:, :, 2, 1) = -shear(:, :, 1)
  end subroutine
end module
