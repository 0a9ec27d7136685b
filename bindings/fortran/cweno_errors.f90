! How the other modules fail. As with allocate, a call sets `stat` if that is given, and otherwise
! prints the message and stops the program.
module cweno_errors
  use, intrinsic :: iso_fortran_env, only: error_unit
  use cweno_c
  implicit none

contains

  !> The message of this thread's last failed call.
  function cweno_last_error() result(message)
    character(:), allocatable :: message
    call copy_text(c_kept_error(), message)
  end function

  ! Passes on what a function of the C API returned.
  subroutine report(status, stat)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    character(:), allocatable :: message
    if (status /= 0) then
      call copy_text(c_last_error(), message)
      call refuse(message, stat)
    end if
    if (present(stat)) stat = status
  end subroutine

  subroutine refuse(message, stat)
    character(*), intent(in) :: message
    integer, intent(out), optional :: stat
    call c_keep_error(message//c_null_char)
    if (present(stat)) then
      stat = status_invalid_argument
    else
      write (error_unit, '(2a)') 'cweno: ', message
      error stop 1
    end if
  end subroutine

  subroutine copy_text(source, text)
    type(c_ptr), intent(in) :: source
    character(:), allocatable, intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(source, letters, [c_strlen(source)])
    allocate (character(size(letters)) :: text)
    text = transfer(letters, text)
  end subroutine
end module
