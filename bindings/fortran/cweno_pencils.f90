! One row of a host's block at a time, which the module cweno offers. A pencil reads beyond the
! element or section that it is given, so it must never get a copy. The procedures that take arrays
! are therefore bind(c), since gfortran copies a component such as q%rho for any other. Their arrays
! are asynchronous, so that a vector subscript, which is always copied, does not compile.
module cweno_pencils
  use cweno_c
  use cweno_errors
  implicit none

  !> A plan for rows of one shape.
  type, bind(c) :: cweno_pencil
    type(c_ptr), private :: handle = c_null_ptr
    integer(c_int), private :: type = type_double
    logical(c_bool), private :: runs_along_axis = .false.
    ! These are the strides, beside 1, that a section of each kind of array may have.
    integer(c_intptr_t), private :: input_strides(3) = 0, output_strides(2) = 0
    integer(c_intptr_t), private :: vector_strides(3) = 0
  end type

contains

  subroutine make_pencil(pencil, plan, type, shape, fluxes, stat)
    type(cweno_pencil), intent(inout) :: pencil
    type(c_ptr), intent(in) :: plan
    integer(c_int), intent(in) :: type
    type(c_pencil_shape), intent(in) :: shape
    logical, intent(in) :: fluxes
    integer, intent(out), optional :: stat
    integer(c_intptr_t) :: output_stride
    pencil%type = type
    pencil%runs_along_axis = fluxes .or. shape%face_stride /= 1
    if (.not. pencil%runs_along_axis .and. abs(shape%stencil_stride) > 1 .and. &
        abs(shape%stencil_stride) < shape%cells) then
      call refuse('stencil_stride is under the length of a row, whose cells are adjacent. For an '// &
                  'array of structs, face_stride must be the size of a struct too', stat)
      return
    end if

    output_stride = shape%output_stride
    if (output_stride == 0 .and. shape%face_stride == 1) &
      output_stride = shape%cells + merge(1, 0, fluxes)
    pencil%input_strides = [shape%stencil_stride, shape%field_stride, shape%speed_stride]
    pencil%output_strides = [shape%face_stride, output_stride]
    pencil%vector_strides = [output_stride, shape%fields * output_stride, &
                             merge(shape%fields * shape%face_stride, 1_c_intptr_t, shape%face_stride /= 1)]
    if (fluxes) then
      call report(c_flux_pencil_create(pencil%handle, plan, shape), stat)
    else
      call report(c_pencil_create(pencil%handle, plan, shape), stat)
    end if
  end subroutine

  !> Frees a pencil.
  subroutine destroy_pencil(pencil)
    type(cweno_pencil), intent(inout) :: pencil
    call c_pencil_destroy(pencil%handle)
    pencil%handle = c_null_ptr
  end subroutine

  !> How many elements lie from one entry of dimension `d` to the next, for a pencil's shape. It is
  !> negative for a reversed section. It is 0, which cweno_create refuses, if there is no such
  !> dimension or a pencil could not read the array in place.
  integer function cweno_stride(array, d) bind(c, name="cweno_fortran_stride")
    type(*), intent(in), target, asynchronous :: array(..)
    integer, intent(in) :: d
    type(c_block) :: block
    call c_view(array, block)
    cweno_stride = 0
    if (block%type == type_unreadable .or. d < 1 .or. d > min(int(block%rank), size(block%strides))) return
    if (abs(block%strides(d)) <= huge(d)) cweno_stride = int(block%strides(d))
  end function

  !> Both faces of a row, or one. Pass the elements at which it starts, as in q(i, j, k, 1) or
  !> q(i)%rho, or sections that start there. Nothing is copied. `count` is the shape's cells unless it
  !> is given, and `position` is the index of the row's first cell along the input's axis, from 1.
  pure subroutine cweno_pencil_faces(pencil, first_cell, lower, upper, count, position, limited) &
      bind(c, name="cweno_fortran_pencil_faces")
    type(cweno_pencil), intent(in) :: pencil
    type(*), intent(in), target, asynchronous :: first_cell(..)
    type(*), intent(inout), target, optional :: lower(..), upper(..)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    type(c_ptr) :: arrays(3)
    arrays = c_null_ptr
    call locate(pencil, first_cell, pencil%input_strides, arrays(1))
    if (present(lower)) call locate(pencil, lower, pencil%output_strides, arrays(2))
    if (present(upper)) call locate(pencil, upper, pencil%output_strides, arrays(3))
    call run_pencil(pencil, arrays, count, position, limited)
  end subroutine

  !> The fluxes at the faces of a row, from a pencil that was made with `fluxes`. Pass the arrays of
  !> cweno::FluxArrays as for cweno_pencil_faces.
  pure subroutine cweno_pencil_fluxes(pencil, values, fluxes, flux, speed, left, right, count, limited) &
      bind(c, name="cweno_fortran_pencil_fluxes")
    type(cweno_pencil), intent(in) :: pencil
    type(*), intent(in), target, asynchronous :: values(..)
    type(*), intent(inout), target :: fluxes(..)
    type(*), intent(in), target, asynchronous, optional :: flux(..), speed(..), left(..), right(..)
    integer, intent(in), optional :: count
    integer, intent(out), optional :: limited
    type(c_ptr) :: arrays(6)
    integer(c_size_t) :: total
    call locate_points(pencil, values, flux, speed, arrays)
    call locate(pencil, fluxes, pencil%output_strides, arrays(2))
    if (present(left)) call locate(pencil, left, pencil%vector_strides, arrays(5))
    if (present(right)) call locate(pencil, right, pencil%vector_strides, arrays(6))
    call c_pencil_fluxes(pencil%handle, arrays, given(count, 0), total)
    if (present(limited)) limited = int(total)
  end subroutine

  !> Sets a byte for each face of such a row: 1 if cweno_pencil_fluxes would read its eigenvectors,
  !> and else 0. `found` is how many are 1.
  pure subroutine cweno_pencil_unresolved(pencil, values, unresolved, flux, speed, count, found) &
      bind(c, name="cweno_fortran_pencil_unresolved")
    type(cweno_pencil), intent(in) :: pencil
    type(*), intent(in), target, asynchronous :: values(..)
    integer(c_int8_t), intent(inout) :: unresolved(*)
    type(*), intent(in), target, asynchronous, optional :: flux(..), speed(..)
    integer, intent(in), optional :: count
    integer, intent(out), optional :: found
    type(c_ptr) :: arrays(6)
    integer(c_size_t) :: total
    call locate_points(pencil, values, flux, speed, arrays)
    call c_pencil_unresolved(pencil%handle, arrays, unresolved, given(count, 0), total)
    if (present(found)) found = int(total)
  end subroutine

  pure subroutine locate_points(pencil, values, flux, speed, arrays)
    type(cweno_pencil), intent(in) :: pencil
    type(*), intent(in), target, asynchronous :: values(..)
    type(*), intent(in), target, asynchronous, optional :: flux(..), speed(..)
    type(c_ptr), intent(out) :: arrays(6)
    arrays = c_null_ptr
    call locate(pencil, values, pencil%input_strides, arrays(1))
    if (present(flux)) call locate(pencil, flux, pencil%input_strides, arrays(3))
    if (present(speed)) call locate(pencil, speed, pencil%input_strides, arrays(4))
  end subroutine

  !> Both faces of fields in separate arrays, with the c_loc of each.
  subroutine cweno_pencil_fields(pencil, first_cells, lower, upper, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), target :: first_cells(*), lower(*), upper(*)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    procedure(c_pencil_call), pointer :: fields
    integer(c_size_t) :: total
    fields => c_pencil_fields
    if (pencil%type == type_float) fields => c_pencil_fields_float
    total = fields(pencil%handle, c_loc(first_cells), c_loc(lower), c_loc(upper), &
                   given(count, 0), given(position, 1))
    if (present(limited)) limited = int(total)
  end subroutine

  ! Gives the address at which an element or a section starts. It stops the program if the pencil
  ! would take other elements than the section's, since a pure call has no `stat`.
  pure subroutine locate(pencil, array, strides, address)
    type(cweno_pencil), intent(in) :: pencil
    type(*), intent(in), target :: array(..)
    integer(c_intptr_t), intent(in) :: strides(:)
    type(c_ptr), intent(out) :: address
    type(c_block) :: block
    integer :: d
    call c_view(array, block)
    address = block%data
    if (block%type /= pencil%type) error stop 'cweno: an array of a pencil must have the kind of its plan'
    if (block%rank == 0) return
    if (block%extents(1) == 1 .or. block%strides(1) == 1) return
    ! A row along the axis may lie in any dimension of the section.
    do d = 1, merge(min(int(block%rank), size(block%strides)), 1, logical(pencil%runs_along_axis))
      if (any(strides == block%strides(d))) return
    end do
    error stop 'cweno: a section has a stride that its pencil does not: take each from cweno_stride'
  end subroutine

  pure subroutine run_pencil(pencil, arrays, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), intent(inout) :: arrays(:)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    integer(c_size_t) :: total
    call c_pencil_run(pencil%handle, arrays, size(arrays, kind=c_size_t), given(count, 0), &
                      given(position, 1), total)
    if (present(limited)) limited = int(total)
  end subroutine

  pure integer(c_intptr_t) function given(number, origin)
    integer, intent(in), optional :: number
    integer, intent(in) :: origin
    given = -1
    if (present(number)) given = number - origin
  end function
end module
