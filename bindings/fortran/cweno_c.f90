! The C API and the two C++ files of this folder, as the other modules see them.
module cweno_c
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: type_double = 0, type_float = 1, type_unreadable = -1
  integer(c_int), parameter :: status_invalid_argument = 1

  type, bind(c) :: c_block
    type(c_ptr) :: data
    integer(c_int) :: type, rank
    integer(c_intptr_t) :: extents(5), strides(5)
  end type

  type, bind(c) :: c_named_block
    type(c_ptr) :: name
    type(c_block) :: block
  end type

  type, bind(c) :: c_pencil_shape
    integer(c_intptr_t) :: cells, fields, stencil_stride, field_stride, output_stride, axis_cells
    integer(c_int) :: guides, eigenvectors
    integer(c_intptr_t) :: face_stride, speed_stride
  end type

  abstract interface
    integer(c_size_t) function c_pencil_call(pencil, first, lower, upper, count, position) bind(c)
      import
      type(c_ptr), value :: pencil, first, lower, upper
      integer(c_intptr_t), value :: count, position
    end function
    integer(c_int) function c_create(pencil, plan, shape) bind(c)
      import
      type(c_ptr) :: pencil
      type(c_ptr), value :: plan
      type(c_pencil_shape), intent(in) :: shape
    end function
    integer(c_int) function c_plan_query(plan) bind(c)
      import
      type(c_ptr), value :: plan
    end function
    subroutine c_destroy(handle) bind(c)
      import
      type(c_ptr), value :: handle
    end subroutine
  end interface

  procedure(c_create), bind(c, name="cweno_pencil_create") :: c_pencil_create
  procedure(c_create), bind(c, name="cweno_flux_pencil_create") :: c_flux_pencil_create
  procedure(c_pencil_call), bind(c, name="cweno_pencil_fields") :: c_pencil_fields
  procedure(c_pencil_call), bind(c, name="cweno_pencil_fields_float") :: c_pencil_fields_float
  procedure(c_plan_query), bind(c, name="cweno_plan_radius") :: c_radius
  procedure(c_plan_query), bind(c, name="cweno_plan_ghosts") :: c_ghosts
  procedure(c_plan_query), bind(c, name="cweno_plan_has_fields") :: c_has_fields
  procedure(c_destroy), bind(c, name="cweno_options_destroy") :: c_options_destroy
  procedure(c_destroy), bind(c, name="cweno_plan_destroy") :: c_plan_destroy
  procedure(c_destroy), bind(c, name="cweno_pool_destroy") :: c_pool_destroy
  procedure(c_destroy), bind(c, name="cweno_pencil_destroy") :: c_pencil_destroy

  ! A struct that points at an output has no intent. With intent(in), a compiler may assume that
  ! nothing is written through its pointers.
  interface
    pure subroutine c_view(array, block) bind(c, name="cweno_fortran_view")
      import
      type(*), intent(in), target :: array(..)
      type(c_block), intent(out) :: block
    end subroutine
    subroutine c_keep_error(text) bind(c, name="cweno_fortran_keep_error")
      import
      character(kind=c_char), intent(in) :: text(*)
    end subroutine
    type(c_ptr) function c_kept_error() bind(c, name="cweno_fortran_kept_error")
      import
    end function
    type(c_ptr) function c_last_error() bind(c, name="cweno_last_error")
      import
    end function
    integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
    integer(c_int) function c_options_create(options) bind(c, name="cweno_options_create")
      import
      type(c_ptr) :: options
    end function
    integer(c_int) function c_set_text(options, name, text) bind(c, name="cweno_options_set_text")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*), text(*)
    end function
    integer(c_int) function c_set_number(options, name, number) &
        bind(c, name="cweno_options_set_number")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), value :: number
    end function
    integer(c_int) function c_set_array(options, name, values, count) &
        bind(c, name="cweno_options_set_array")
      import
      type(c_ptr), value :: options
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(in) :: values(*)
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_plan_create(plan, scheme, type, options) &
        bind(c, name="cweno_plan_create")
      import
      type(c_ptr) :: plan
      character(kind=c_char), intent(in) :: scheme(*)
      integer(c_int), value :: type
      type(c_ptr), value :: options
    end function
    integer(c_int) function c_pool_create(pool, threads) bind(c, name="cweno_pool_create")
      import
      type(c_ptr) :: pool
      integer(c_int), value :: threads
    end function
    integer(c_int) function c_run_named(plan, pool, axis, blocks, count, limited) &
        bind(c, name="cweno_run_named")
      import
      type(c_ptr), value :: plan, pool
      integer(c_int), value :: axis
      type(c_named_block), target :: blocks(*)
      integer(c_size_t), value :: count
      integer(c_size_t) :: limited
    end function
    integer(c_int) function c_run_named_gas(plan, pool, axis, gamma, normal, blocks, count, &
        limited) bind(c, name="cweno_run_named_gas")
      import
      type(c_ptr), value :: plan, pool
      integer(c_int), value :: axis, normal
      real(c_double), value :: gamma
      type(c_named_block), target :: blocks(*)
      integer(c_size_t), value :: count
      integer(c_size_t) :: limited
    end function
    integer(c_int) function c_fill_ends(block, axis, ghosts, lower, upper, odd, count) &
        bind(c, name="cweno_fill_ends")
      import
      type(c_block), target :: block
      integer(c_int), value :: axis, ghosts
      character(kind=c_char), intent(in) :: lower(*), upper(*)
      integer(c_int), intent(in) :: odd(*)
      integer(c_size_t), value :: count
    end function
    ! A pure function could be left out, so these are subroutines.
    pure subroutine c_pencil_run(pencil, arrays, slots, count, position, limited) &
        bind(c, name="cweno_pencil_run_counted")
      import
      type(c_ptr), value :: pencil
      type(c_ptr), intent(inout) :: arrays(*)
      integer(c_size_t), value :: slots
      integer(c_intptr_t), value :: count, position
      integer(c_size_t), intent(out) :: limited
    end subroutine
    pure subroutine c_pencil_fluxes(pencil, arrays, count, limited) bind(c, name="cweno_fortran_run_fluxes")
      import
      type(c_ptr), value :: pencil
      type(c_ptr), intent(inout) :: arrays(6)
      integer(c_intptr_t), value :: count
      integer(c_size_t), intent(out) :: limited
    end subroutine
    pure subroutine c_pencil_unresolved(pencil, arrays, unresolved, count, found) &
        bind(c, name="cweno_fortran_mark_unresolved")
      import
      type(c_ptr), value :: pencil
      type(c_ptr), intent(in) :: arrays(6)
      integer(c_int8_t), intent(inout) :: unresolved(*)
      integer(c_intptr_t), value :: count
      integer(c_size_t), intent(out) :: found
    end subroutine
  end interface
end module
