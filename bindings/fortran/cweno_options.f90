! Sets an option of each type. After a failure, the rest are skipped. Indices count from 1.
module cweno_options
  use cweno_c
  implicit none

  type :: option_list
    type(c_ptr) :: handle = c_null_ptr
    integer(c_int) :: status = 0
  end type

contains

  subroutine set_text(options, name, text)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name, text
    if (options%status == 0) &
      options%status = c_set_text(options%handle, name//c_null_char, trim(text)//c_null_char)
  end subroutine

  subroutine set_number(options, name, number)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in) :: number
    if (options%status == 0) options%status = c_set_number(options%handle, name//c_null_char, number)
  end subroutine

  subroutine set_numbers(options, name, numbers)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    real(c_double), intent(in) :: numbers(:)
    if (options%status == 0) options%status = &
      c_set_array(options%handle, name//c_null_char, numbers, size(numbers, kind=c_size_t))
  end subroutine

  subroutine set_whole(options, name, number)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: number
    call set_number(options, name, real(number, c_double))
  end subroutine

  subroutine set_index(options, name, number)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: number
    call set_whole(options, name, number - 1)
  end subroutine

  subroutine set_wholes(options, name, numbers)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: numbers(:)
    if (size(numbers) > 0) call set_numbers(options, name, real(numbers, c_double))
  end subroutine

  subroutine set_indices(options, name, numbers)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    integer, intent(in) :: numbers(:)
    call set_wholes(options, name, numbers - 1)
  end subroutine

  subroutine set_flag(options, name, flag)
    type(option_list), intent(inout) :: options
    character(*), intent(in) :: name
    logical, intent(in) :: flag
    call set_whole(options, name, merge(1, 0, flag))
  end subroutine

  logical function is_set(flag)
    logical, intent(in), optional :: flag
    is_set = .false.
    if (present(flag)) is_set = flag
  end function
end module
