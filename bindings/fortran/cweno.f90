! The Fortran 2008 interface. It reads arrays and sections in place. Dimensions count from 1.
! As with allocate, a call that fails sets `stat` if that is given, and otherwise stops the program.
module cweno
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use cweno_c
  use cweno_options
  implicit none
  private
  public :: cweno_plan, cweno_pool, cweno_create, cweno_destroy, cweno_radius, cweno_ghosts
  public :: cweno_reconstruct, cweno_characteristic, cweno_fill_ghosts, cweno_last_error

  type :: cweno_plan
    type(c_ptr), private :: handle = c_null_ptr
  end type

  type :: cweno_pool
    type(c_ptr), private :: handle = c_null_ptr
  end type

  interface cweno_create
    module procedure create_plan, create_pool
  end interface

  interface cweno_destroy
    module procedure destroy_plan, destroy_pool
  end interface

  ! The build writes the *.in files out for each kind and rank.
  include 'interfaces.inc'

contains

  include 'create_plan.inc'
  include 'procedures.inc'

  function cweno_last_error() result(message)
    character(:), allocatable :: message
    character(kind=c_char), pointer :: letters(:)
    call c_f_pointer(c_last_error(), letters, [c_strlen(c_last_error())])
    allocate (character(size(letters)) :: message)
    message = transfer(letters, message)
  end function

  subroutine report(status, stat)
    integer(c_int), intent(in) :: status
    integer, intent(out), optional :: stat
    if (present(stat)) then
      stat = status
    else if (status /= 0) then
      write (error_unit, '(2a)') 'cweno: ', cweno_last_error()
      error stop 1
    end if
  end subroutine

  ! Runs a plan on blocks whose names are `names`.
  subroutine run(plan, pool, axis, names, blocks, count, stat, gamma, normal)
    type(cweno_plan), intent(in) :: plan
    type(cweno_pool), intent(in), optional :: pool
    integer(c_int), intent(in) :: axis
    character(*), intent(in) :: names(:)
    type(c_block), intent(in) :: blocks(:)
    integer, intent(out), optional :: count, stat
    real(c_double), intent(in), optional :: gamma
    integer, intent(in), optional :: normal
    character(kind=c_char), target :: texts(len(names) + 1, size(names))
    type(c_named_block) :: named(size(names))
    integer(c_size_t) :: total
    integer :: k
    do k = 1, size(names)
      texts(:len_trim(names(k)) + 1, k) = transfer(trim(names(k))//c_null_char, texts(:, k))
      named(k)%name = c_loc(texts(1, k))
      named(k)%block = blocks(k)
    end do
    total = 0
    if (present(gamma)) then
      call report(c_run_named_gas(plan%handle, threads_of(pool), axis, gamma, from_zero(normal), &
                                  named, size(named, kind=c_size_t), total), stat)
    else
      call report(c_run_named(plan%handle, threads_of(pool), axis, named, &
                              size(named, kind=c_size_t), total), stat)
    end if
    if (present(count)) count = int(min(total, int(huge(count), c_size_t)))
  end subroutine

  subroutine destroy_plan(plan)
    type(cweno_plan), intent(inout) :: plan
    call c_plan_destroy(plan%handle)
    plan%handle = c_null_ptr
  end subroutine

  ! 0 threads means one for each usable core.
  subroutine create_pool(pool, threads, stat)
    type(cweno_pool), intent(inout) :: pool
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    call destroy_pool(pool)
    call report(c_pool_create(pool%handle, int(threads, c_int)), stat)
  end subroutine

  subroutine destroy_pool(pool)
    type(cweno_pool), intent(inout) :: pool
    call c_pool_destroy(pool%handle)
    pool%handle = c_null_ptr
  end subroutine

  integer function cweno_radius(plan)
    type(cweno_plan), intent(in) :: plan
    cweno_radius = c_radius(plan%handle)
  end function

  integer function cweno_ghosts(plan)
    type(cweno_plan), intent(in) :: plan
    cweno_ghosts = c_ghosts(plan%handle)
  end function

  logical function is_set(flag)
    logical, intent(in), optional :: flag
    is_set = .false.
    if (present(flag)) is_set = flag
  end function

  ! A dimension that counts from 1 and defaults to 1, as one that counts from 0.
  integer(c_int) function from_zero(dimension)
    integer, intent(in), optional :: dimension
    from_zero = 0
    if (present(dimension)) from_zero = int(dimension - 1, c_int)
  end function

  type(c_ptr) function threads_of(pool)
    type(cweno_pool), intent(in), optional :: pool
    threads_of = c_null_ptr
    if (present(pool)) threads_of = pool%handle
  end function

  ! Moves the last `count` dimensions to the front, where C has fields, samples and coefficients.
  type(c_block) function fronted(block, count)
    type(c_block), intent(in) :: block
    integer, intent(in) :: count
    fronted = block
    fronted%extents(:block%rank) = cshift(block%extents(:block%rank), -count)
    fronted%strides(:block%rank) = cshift(block%strides(:block%rank), -count)
  end function
end module
