! The Fortran 2008 interface. It reads arrays and sections in place. Dimensions count from 1.
! As with allocate, a call that fails sets `stat` if that is given, and otherwise stops the program.
module cweno
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use cweno_c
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

  ! `single` makes a plan for real32 arrays. The other options are those of the C API.
  subroutine create_plan(plan, scheme, single, weights, boundary, isa, dx, length_scale, &
                         value_scale, m, l, r, epsilon, linear, floor, ceiling, at, gauss, parts, &
                         edges, stat)
    type(cweno_plan), intent(inout) :: plan
    character(*), intent(in) :: scheme
    logical, intent(in), optional :: single
    character(*), intent(in), optional :: weights, boundary, isa
    real(c_double), intent(in), optional :: dx, length_scale, value_scale, m, r, epsilon
    real(c_double), intent(in), optional :: floor, ceiling, linear(:), at(:), edges(:)
    integer, intent(in), optional :: l, gauss, parts
    integer, intent(out), optional :: stat
    type(c_ptr) :: options
    integer(c_int) :: status

    call destroy_plan(plan)
    status = c_options_create(options)
    call set_text('weights', weights)
    call set_text('boundary', boundary)
    call set_text('isa', isa)
    call set_number('dx', dx)
    call set_number('length_scale', length_scale)
    call set_number('value_scale', value_scale)
    call set_number('m', m)
    call set_number('r', r)
    call set_number('epsilon', epsilon)
    call set_number('floor', floor)
    call set_number('ceiling', ceiling)
    if (present(l)) call set_number('l', real(l, c_double))
    if (present(gauss)) call set_number('gauss', real(gauss, c_double))
    if (present(parts)) call set_number('parts', real(parts, c_double))
    call set_array('linear', linear)
    call set_array('at', at)
    call set_array('edges', edges)
    if (status == 0) status = c_plan_create(plan%handle, trim(scheme)//c_null_char, &
                                            merge(type_float, type_double, is_set(single)), options)
    call c_options_destroy(options)
    call report(status, stat)

  contains

    subroutine set_text(name, text)
      character(*), intent(in) :: name
      character(*), intent(in), optional :: text
      if (status /= 0 .or. .not. present(text)) return
      status = c_set_text(options, name//c_null_char, trim(text)//c_null_char)
    end subroutine

    subroutine set_number(name, number)
      character(*), intent(in) :: name
      real(c_double), intent(in), optional :: number
      if (status /= 0 .or. .not. present(number)) return
      status = c_set_number(options, name//c_null_char, number)
    end subroutine

    subroutine set_array(name, values)
      character(*), intent(in) :: name
      real(c_double), intent(in), optional :: values(:)
      if (status /= 0 .or. .not. present(values)) return
      status = c_set_array(options, name//c_null_char, values, size(values, kind=c_size_t))
    end subroutine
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
