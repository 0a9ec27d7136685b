! The C API, as Fortran sees it.
module cweno_c
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: type_double = 0, type_float = 1, type_int8_t = 2

  type, bind(c) :: c_block
    type(c_ptr) :: data = c_null_ptr
    integer(c_int) :: type = 0, rank = 0
    integer(c_intptr_t) :: extents(5) = 0, strides(5) = 0
  end type

  

  type, bind(c) :: c_named_block
    type(c_ptr) :: name = c_null_ptr
    type(c_block) :: block
  end type

  ! A struct that points at an output has no intent. With intent(in), a compiler may assume that
  ! nothing is written through its pointers.
  interface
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
    subroutine c_options_destroy(options) bind(c, name="cweno_options_destroy")
      import
      type(c_ptr), value :: options
    end subroutine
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
    subroutine c_plan_destroy(plan) bind(c, name="cweno_plan_destroy")
      import
      type(c_ptr), value :: plan
    end subroutine
    integer(c_int) function c_radius(plan) bind(c, name="cweno_plan_radius")
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_ghosts(plan) bind(c, name="cweno_plan_ghosts")
      import
      type(c_ptr), value :: plan
    end function
    integer(c_int) function c_pool_create(pool, threads) bind(c, name="cweno_pool_create")
      import
      type(c_ptr) :: pool
      integer(c_int), value :: threads
    end function
    subroutine c_pool_destroy(pool) bind(c, name="cweno_pool_destroy")
      import
      type(c_ptr), value :: pool
    end subroutine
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
    integer(c_int) function c_fill_ghosts(block, axis, ghosts, rule) &
        bind(c, name="cweno_fill_ghosts")
      import
      type(c_block), target :: block
      integer(c_int), value :: axis, ghosts
      character(kind=c_char), intent(in) :: rule(*)
    end function
  end interface
end module
