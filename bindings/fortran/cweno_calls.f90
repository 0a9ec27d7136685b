! Turns the arrays of a whole call into the blocks that C takes, and makes the call, for the module
! cweno. Fortran has fields, samples and coefficients as the last dimensions, and C as the first.
module cweno_calls
  use cweno_c
  use cweno_errors
  use cweno_options, only: is_set
  implicit none

  type :: array_list
    integer :: rank  ! of the averages
    integer :: fields = 0, rows = 1  ! how many dimensions go from the back to the front
    integer :: count = 0
    character(24) :: names(32)
    type(c_block) :: blocks(32)
  end type

contains

  type(array_list) function list_for(plan, rank, has_fields, fields_first) result(list)
    type(c_ptr), intent(in) :: plan
    integer, intent(in) :: rank
    logical, intent(in) :: has_fields
    logical, intent(in), optional :: fields_first
    list%rank = rank
    if (c_has_fields(plan) /= 1 .and. .not. has_fields .or. rank == 1) return
    list%fields = merge(0, 1, is_set(fields_first))
    list%rows = 2 * list%fields
  end function

  subroutine add(list, name, array)
    type(array_list), intent(inout) :: list
    character(*), intent(in) :: name
    type(*), intent(in), target, optional :: array(..)
    if (.not. present(array)) return
    list%count = list%count + 1
    list%names(list%count) = name//c_null_char
    call c_view(array, list%blocks(list%count))
  end subroutine

  subroutine run(plan, pool, axis, list, count, stat, gamma, normal)
    type(c_ptr), intent(in) :: plan, pool
    integer, intent(in), optional :: axis, normal
    type(array_list), intent(in), target :: list
    integer, intent(out), optional :: count, stat
    real(c_double), intent(in), optional :: gamma
    type(c_named_block) :: named(list%count)
    integer(c_size_t) :: total
    integer(c_int) :: place
    integer :: k, moved
    if (present(count)) count = 0
    do k = 1, list%count
      associate (name => list%names(k), block => list%blocks(k))
        if (is_refused(name(:len_trim(name) - 1), block, stat)) return
        moved = 0  ! an array of a lower rank, such as one grid for all the fields, has no fields
        if (block%rank == list%rank) moved = list%fields
        if (block%rank > list%rank) moved = list%rows
        named(k) = c_named_block(c_loc(list%names(k)(1:1)), fronted(block, moved))
      end associate
    end do
    total = 0
    place = from_zero(axis) + int(list%fields, c_int)
    if (present(gamma)) then
      call report(c_run_named_gas(plan, pool, place, gamma, from_zero(normal), named, &
                                  size(named, kind=c_size_t), total), stat)
    else
      call report(c_run_named(plan, pool, place, named, size(named, kind=c_size_t), total), stat)
    end if
    if (present(count)) count = int(min(total, int(huge(count), c_size_t)))
  end subroutine

  !> Fills the ghost cells along `axis`. A mirror negates the fields in `odd`, which count along the
  !> last dimension, or along the first with `fields_first`.
  subroutine cweno_fill_ghosts(array, axis, ghosts, rule, stat, upper_rule, odd, fields_first)
    type(*), intent(inout), target :: array(..)
    integer, intent(in) :: axis, ghosts
    character(*), intent(in) :: rule
    integer, intent(out), optional :: stat
    character(*), intent(in), optional :: upper_rule
    integer, intent(in), optional :: odd(:)
    logical, intent(in), optional :: fields_first
    character(:), allocatable :: upper
    integer(c_int), allocatable :: fields(:)
    type(c_block) :: block
    integer :: moved
    call c_view(array, block)
    if (is_refused('array', block, stat)) return
    upper = rule
    if (present(upper_rule)) upper = upper_rule
    allocate (fields(0))
    if (present(odd)) fields = int(odd - 1, c_int)
    moved = merge(1, 0, present(odd) .and. block%rank > 1 .and. .not. is_set(fields_first))
    block = fronted(block, moved)
    call report(c_fill_ends(block, from_zero(axis + moved), int(ghosts, c_int), &
      trim(rule)//c_null_char, trim(upper)//c_null_char, fields, size(fields, kind=c_size_t)), stat)
  end subroutine

  ! An argument of assumed type and rank may be anything, so this refuses what no block describes.
  logical function is_refused(name, block, stat)
    character(*), intent(in) :: name
    type(c_block), intent(in) :: block
    integer, intent(out), optional :: stat
    is_refused = .true.
    if (block%rank < 1 .or. block%rank > size(block%extents)) then
      call refuse(name//' must be an array of 1 to 5 dimensions', stat)
    else if (block%type == type_unreadable) then
      call refuse(name//' must be real32 or real64, with strides of whole elements', stat)
    else if (block%extents(block%rank) < 0) then
      call refuse(name//' has an assumed size, so its last upper bound must be given', stat)
    else
      is_refused = .false.
    end if
  end function

  ! A dimension that counts from 1 and defaults to 1, as one that counts from 0.
  integer(c_int) function from_zero(dimension)
    integer, intent(in), optional :: dimension
    from_zero = 0
    if (present(dimension)) from_zero = int(dimension - 1, c_int)
  end function

  ! Moves the last `count` dimensions to the front.
  type(c_block) function fronted(block, count)
    type(c_block), intent(in) :: block
    integer, intent(in) :: count
    fronted = block
    fronted%extents(:block%rank) = cshift(block%extents(:block%rank), -count)
    fronted%strides(:block%rank) = cshift(block%strides(:block%rank), -count)
  end function
end module
