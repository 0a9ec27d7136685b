! The Fortran interface. It reads arrays and sections in place. Dimensions count from 1.
! As with allocate, a call that fails sets `stat` if that is given, and otherwise stops the program.
module cweno
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use cweno_c
  use cweno_options
  use cweno_pencils
  implicit none
  private
  public :: cweno_plan, cweno_pool, cweno_create, cweno_destroy, cweno_radius, cweno_ghosts
  public :: cweno_reconstruct, cweno_characteristic, cweno_fill_ghosts, cweno_last_error
  public :: cweno_pencil, cweno_pencil_faces, cweno_pencil_fluxes, cweno_pencil_fields
  public :: cweno_pencil_run, cweno_remap, cweno_fluxes, cweno_stride

  !> A scheme and its options, checked once.
  type :: cweno_plan
    logical, private :: single = .false.
    type(c_ptr), private :: handle = c_null_ptr
  end type

  !> Worker threads.
  type :: cweno_pool
    type(c_ptr), private :: handle = c_null_ptr
  end type

  ! The arrays of a call, in the order of dimensions that C has.
  type :: array_list
    integer :: rank
    integer :: fields = 0, rows = 1  ! how many dimensions go from the back to the front
    integer :: count = 0
    character(24) :: names(32) = ''
    type(c_block) :: blocks(32)
  end type

  interface cweno_create
    module procedure create_plan, create_pool, create_pencil
  end interface

  interface cweno_destroy
    module procedure destroy_plan, destroy_pool, destroy_pencil
  end interface

  ! The build writes the *.in files out for each kind and rank.
  include 'interfaces.inc'

contains

  include 'create_plan.inc'
  include 'procedures.inc'

  !> The message of this thread's last failed call.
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

  type(array_list) function list_for(plan, rank, has_fields, fields_first) result(list)
    type(cweno_plan), intent(in) :: plan
    integer, intent(in) :: rank
    logical, intent(in) :: has_fields
    logical, intent(in), optional :: fields_first
    list%rank = rank
    if (c_has_fields(plan%handle) /= 1 .and. .not. has_fields .or. rank == 1) return
    list%fields = merge(0, 1, is_set(fields_first))
    list%rows = 2 * list%fields
  end function

  subroutine add(list, name, block)
    type(array_list), intent(inout) :: list
    character(*), intent(in) :: name
    type(c_block), intent(in) :: block
    list%count = list%count + 1
    list%names(list%count) = name//c_null_char
    list%blocks(list%count) = fronted(block, merge(list%rows, list%fields, block%rank > list%rank))
  end subroutine

  subroutine run(plan, pool, axis, list, count, stat, gamma, normal)
    type(cweno_plan), intent(in) :: plan
    type(cweno_pool), intent(in), optional :: pool
    integer, intent(in), optional :: axis, normal
    type(array_list), intent(in), target :: list
    integer, intent(out), optional :: count, stat
    real(c_double), intent(in), optional :: gamma
    type(c_named_block) :: named(list%count)
    integer(c_size_t) :: total
    integer(c_int) :: place
    integer :: k
    do k = 1, list%count
      named(k)%name = c_loc(list%names(k)(1:1))
      named(k)%block = list%blocks(k)
    end do
    total = 0
    place = from_zero(axis) + int(list%fields, c_int)
    if (present(gamma)) then
      call report(c_run_named_gas(plan%handle, threads_of(pool), place, gamma, from_zero(normal), &
                                  named, size(named, kind=c_size_t), total), stat)
    else
      call report(c_run_named(plan%handle, threads_of(pool), place, named, &
                              size(named, kind=c_size_t), total), stat)
    end if
    if (present(count)) count = int(min(total, int(huge(count), c_size_t)))
  end subroutine

  !> Frees a plan.
  subroutine destroy_plan(plan)
    type(cweno_plan), intent(inout) :: plan
    call c_plan_destroy(plan%handle)
    plan%handle = c_null_ptr
  end subroutine

  !> 0 threads means one for each usable core.
  subroutine create_pool(pool, threads, stat)
    type(cweno_pool), intent(inout) :: pool
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat
    call destroy_pool(pool)
    call report(c_pool_create(pool%handle, int(threads, c_int)), stat)
  end subroutine

  !> Stops the threads.
  subroutine destroy_pool(pool)
    type(cweno_pool), intent(inout) :: pool
    call c_pool_destroy(pool%handle)
    pool%handle = c_null_ptr
  end subroutine

  !> The arguments are those of cweno::PencilShape. With `fluxes`, it is a cweno::FluxPencil.
  subroutine create_pencil(pencil, plan, cells, fields, stencil_stride, field_stride, &
                           output_stride, axis_cells, guides, eigenvectors, stat, fluxes, &
                           face_stride, speed_stride)
    type(cweno_pencil), intent(inout) :: pencil
    type(cweno_plan), intent(in) :: plan
    integer, intent(in) :: cells
    integer, intent(in), optional :: fields, stencil_stride, field_stride, output_stride
    integer, intent(in), optional :: axis_cells, guides, face_stride, speed_stride
    logical, intent(in), optional :: eigenvectors, fluxes
    integer, intent(out), optional :: stat
    type(c_pencil_shape) :: shape
    call destroy_pencil(pencil)
    pencil%single = plan%single
    shape = c_pencil_shape(cells, or(fields, 1), or(stencil_stride, 1), or(field_stride, 0), &
      or(output_stride, 0), or(axis_cells, 0), int(or(guides, 0), c_int), &
      merge(1_c_int, 0_c_int, is_set(eigenvectors)), or(face_stride, 0), or(speed_stride, 0))
    if (is_set(fluxes)) then
      call report(c_flux_pencil_create(pencil%handle, plan%handle, shape), stat)
    else
      call report(c_pencil_create(pencil%handle, plan%handle, shape), stat)
    end if
  end subroutine

  !> Frees a pencil.
  subroutine destroy_pencil(pencil)
    type(cweno_pencil), intent(inout) :: pencil
    call c_pencil_destroy(pencil%handle)
    pencil%handle = c_null_ptr
  end subroutine

  integer function or(number, default)
    integer, intent(in), optional :: number
    integer, intent(in) :: default
    or = default
    if (present(number)) or = number
  end function

  subroutine fill_ends(block, axis, ghosts, rule, upper_rule, odd, fields_first, stat)
    type(c_block), intent(in) :: block
    integer, intent(in) :: axis, ghosts
    character(*), intent(in) :: rule
    character(*), intent(in), optional :: upper_rule
    integer, intent(in), optional :: odd(:)
    logical, intent(in), optional :: fields_first
    integer, intent(out), optional :: stat
    character(:), allocatable :: upper
    integer(c_int), allocatable :: fields(:)
    type(c_block) :: turned
    integer :: n
    upper = rule
    if (present(upper_rule)) upper = upper_rule
    allocate (fields(0))
    if (present(odd)) fields = int(odd - 1, c_int)
    n = merge(1, 0, present(odd) .and. block%rank > 1 .and. .not. is_set(fields_first))
    turned = fronted(block, n)
    call report(c_fill_ends(turned, from_zero(axis + n), int(ghosts, c_int), &
      trim(rule)//c_null_char, trim(upper)//c_null_char, fields, size(fields, kind=c_size_t)), stat)
  end subroutine

  !> How many cells on each side a result depends on.
  integer function cweno_radius(plan)
    type(cweno_plan), intent(in) :: plan
    cweno_radius = c_radius(plan%handle)
  end function

  !> How many ghost cells the input has at its lower end.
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
  elemental type(c_block) function fronted(block, count)
    type(c_block), intent(in) :: block
    integer, intent(in) :: count
    fronted = block
    fronted%extents(:block%rank) = cshift(block%extents(:block%rank), -count)
    fronted%strides(:block%rank) = cshift(block%strides(:block%rank), -count)
  end function
end module
