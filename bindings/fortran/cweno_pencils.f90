!> One row of a host's block at a time. The module cweno makes pencils, and offers all of this.
!> A call checks nothing. `count` is the shape's cells unless it is given, and `position` is the index
!> of the row's first cell along the input's axis, from 1.
module cweno_pencils
  use cweno_c
  implicit none

  !> A plan for rows of one shape.
  type :: cweno_pencil
    type(c_ptr) :: handle = c_null_ptr !< private to the library
    logical :: single = .false. !< private to the library
  end type

contains

  !> Both faces. Pass the elements at which the row starts, as in q(i, j, k, 1).
  subroutine cweno_pencil_faces(pencil, first_cell, lower, upper, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    real(c_double), target :: first_cell(*), lower(*), upper(*)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    call tell(c_pencil_faces(pencil%handle, c_loc(first_cell), c_loc(lower), c_loc(upper), &
                             given(count, 0), given(position, 1)), limited)
  end subroutine

  !> The same for a plan that was made with `single`.
  subroutine cweno_pencil_faces_single(pencil, first_cell, lower, upper, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    real(c_float), target :: first_cell(*), lower(*), upper(*)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    call tell(c_pencil_faces_float(pencil%handle, c_loc(first_cell), c_loc(lower), c_loc(upper), &
                                   given(count, 0), given(position, 1)), limited)
  end subroutine

  !> The same for fields in separate arrays, with the c_loc of each.
  subroutine cweno_pencil_fields(pencil, first_cells, lower, upper, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), target :: first_cells(*), lower(*), upper(*)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    procedure(c_pencil_call), pointer :: fields
    fields => c_pencil_fields
    if (pencil%single) fields => c_pencil_fields_float
    call tell(fields(pencil%handle, c_loc(first_cells), c_loc(lower), c_loc(upper), &
                     given(count, 0), given(position, 1)), limited)
  end subroutine

  !> Any outputs, each as the c_loc of its first element. `marks` is the output `limited`.
  subroutine cweno_pencil_run(pencil, averages, lower, upper, coefficients, values, theta, marks, &
                              shares, guide, left, right, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), optional :: averages, lower, upper, coefficients, values, theta, marks, shares, &
                             guide, left, right
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    type(c_ptr), target :: arrays(11)
    arrays = [or_null(averages), or_null(lower), or_null(upper), or_null(coefficients), &
              or_null(values), or_null(theta), or_null(marks), or_null(shares), or_null(guide), &
              or_null(left), or_null(right)]
    call tell(c_pencil_run(pencil%handle, c_loc(arrays), size(arrays, kind=c_size_t), &
                           given(count, 0), given(position, 1)), limited)
  end subroutine

  type(c_ptr) function or_null(address)
    type(c_ptr), optional :: address
    or_null = c_null_ptr
    if (present(address)) or_null = address
  end function

  integer(c_intptr_t) function given(number, origin)
    integer, intent(in), optional :: number
    integer, intent(in) :: origin
    given = -1
    if (present(number)) given = number - origin
  end function

  subroutine tell(total, limited)
    integer(c_size_t), intent(in) :: total
    integer, intent(out), optional :: limited
    if (present(limited)) limited = int(total)
  end subroutine
end module
