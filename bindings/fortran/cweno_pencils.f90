! One row of a host's block at a time. The module cweno makes pencils, and offers all of this.
module cweno_pencils
  use cweno_c
  implicit none

  !> A plan for rows of one shape.
  type :: cweno_pencil
    type(c_ptr) :: handle = c_null_ptr !< private to the library
    logical :: single = .false. !< private to the library
  end type

contains

  !> Both faces of fields in separate arrays, with the c_loc of each.
  subroutine cweno_pencil_fields(pencil, first_cells, lower, upper, count, position, limited)
    type(cweno_pencil), intent(in) :: pencil
    type(c_ptr), target :: first_cells(*), lower(*), upper(*)
    integer, intent(in), optional :: count, position
    integer, intent(out), optional :: limited
    procedure(c_pencil_call), pointer :: fields
    integer(c_size_t) :: total
    fields => c_pencil_fields
    if (pencil%single) fields => c_pencil_fields_float
    total = fields(pencil%handle, c_loc(first_cells), c_loc(lower), c_loc(upper), &
                   given(count, 0), given(position, 1))
    if (present(limited)) limited = int(total)
  end subroutine

  include 'pencil_run.inc'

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
