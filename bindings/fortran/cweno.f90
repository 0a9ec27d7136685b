! The Fortran interface, which is the only module that a program uses. Dimensions count from 1.
! As with allocate, a call that fails sets `stat` if that is given, and otherwise stops the program.
module cweno
  use cweno_c
  use cweno_calls
  use cweno_errors
  use cweno_options
  use cweno_pencils
  implicit none
  private
  public :: cweno_plan, cweno_pool, cweno_create, cweno_destroy, cweno_radius, cweno_ghosts
  public :: cweno_reconstruct, cweno_characteristic, cweno_fill_ghosts, cweno_last_error
  public :: cweno_pencil, cweno_pencil_faces, cweno_pencil_fluxes, cweno_pencil_fields
  public :: cweno_pencil_run, cweno_pencil_unresolved, cweno_remap, cweno_fluxes, cweno_stride

  !> A scheme and its options, checked once.
  type :: cweno_plan
    integer(c_int), private :: type = type_double
    type(c_ptr), private :: handle = c_null_ptr
  end type

  !> Worker threads.
  type :: cweno_pool
    type(c_ptr), private :: handle = c_null_ptr
  end type

  interface cweno_create
    module procedure create_plan, create_pool, create_pencil
  end interface

  interface cweno_destroy
    module procedure destroy_plan, destroy_pool, destroy_pencil
  end interface

  interface cweno_characteristic
    module procedure cweno_reconstruct
  end interface

contains

  ! These procedures have an argument for each option or array.
  include 'from_tables.inc'

  !> Frees a plan.
  subroutine destroy_plan(plan)
    type(cweno_plan), intent(inout) :: plan
    call c_plan_destroy(plan%handle)
    plan%handle = c_null_ptr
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

  type(c_ptr) function threads_of(pool)
    type(cweno_pool), intent(in), optional :: pool
    threads_of = c_null_ptr
    if (present(pool)) threads_of = pool%handle
  end function

  !> The arguments are those of cweno::PencilShape. With `fluxes`, it is a cweno::FluxPencil. A
  !> stride that is given must not be 0.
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
    if (is_refused_stride('stencil_stride', stencil_stride, stat)) return
    if (is_refused_stride('field_stride', field_stride, stat)) return
    if (is_refused_stride('output_stride', output_stride, stat)) return
    if (is_refused_stride('face_stride', face_stride, stat)) return
    if (is_refused_stride('speed_stride', speed_stride, stat)) return
    shape = c_pencil_shape(cells, value_or(fields, 1), value_or(stencil_stride, 1), &
      value_or(field_stride, 0), value_or(output_stride, 0), value_or(axis_cells, 0), &
      int(value_or(guides, 0), c_int), merge(1_c_int, 0_c_int, is_set(eigenvectors)), &
      value_or(face_stride, 1), value_or(speed_stride, 0))
    call make_pencil(pencil, plan%handle, plan%type, shape, is_set(fluxes), stat)
  end subroutine

  ! C takes a stride of 0 for one that is not set, but here it is cweno_stride's sign of failure.
  logical function is_refused_stride(name, stride, stat)
    character(*), intent(in) :: name
    integer, intent(in), optional :: stride
    integer, intent(out), optional :: stat
    is_refused_stride = value_or(stride, 1) == 0
    if (is_refused_stride) call refuse(name//' is 0, which cweno_stride gives for an array that a '// &
                                       'pencil cannot read in place. For the default, leave it out', stat)
  end function

  integer function value_or(number, default)
    integer, intent(in), optional :: number
    integer, intent(in) :: default
    value_or = default
    if (present(number)) value_or = number
  end function
end module
