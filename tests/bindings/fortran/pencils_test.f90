! Compares each way to pass a row to a pencil with the reference. The argument names a group of
! tests. The groups that must stop the program are checked by their message, in CMakeLists.txt.
program pencils_test
  use, intrinsic :: iso_c_binding, only: c_loc
  use, intrinsic :: iso_fortran_env, only: int8, real32, real64
  use cweno
  use reference
  implicit none
  integer, parameter :: n = 10, lines = 5
  real(real64), parameter :: floors(3) = [1.1d0, -0.4d0, 3.6d0]
  real(real64), target :: u(-2:n + 3, lines, 3), found(n, lines, 3)
  real(real64) :: lower(n, lines, 3)
  type(gas_state), target :: q(-2:n + 3, lines), faces(n, lines)
  type(cweno_plan) :: plan
  type(cweno_pencil) :: pencil
  character(20) :: group
  integer :: i, j

  u = rough_gas(n + 6, lines)
  q%density = u(:, :, 1)
  q%momentum = u(:, :, 2)
  q%energy = u(:, :, 3)
  call begin_call('lean7', u)
  call set_list('floors', floors)
  lower = expected('lower', n, lines, 3)
  call cweno_create(plan, 'lean7', floors=floors)

  call get_command_argument(1, group)
  select case (group)
  case ('Faces')
    call test_along()
    call test_across(reshape(u, [lines, n + 6, 3], order=[2, 1, 3]))
    call test_reversed()
  case ('FacesOfStructs')
    call test_structs()
  case ('Fluxes')
    call test_fluxes()
    call test_counts_of_fluxes()
  case ('Strides')
    call test_strides()
  case ('StopsAtAComponent')
    call cweno_create(pencil, plan, n, fields=3, field_stride=1)
    call cweno_pencil_faces(pencil, q(1:n, 1)%density, found)
  case ('StopsAtAnOutput')
    call cweno_create(pencil, plan, n, fields=3, field_stride=cweno_stride(u, 3))
    call cweno_pencil_faces(pencil, u(1, 1, 1), faces(:, 1)%density)
  case ('StopsAtTheOtherKind')
    call cweno_create(pencil, plan, n, fields=3, field_stride=cweno_stride(u, 3))
    call cweno_pencil_faces(pencil, real(u, real32), found)
  case default
    error stop 'there is no such group'
  end select
  call cweno_destroy(pencil)
  call cweno_destroy(plan)

contains

  subroutine test_along()
    real(real64), pointer :: to(:, :, :)
    real(real64), target :: other(n, lines, 3)
    integer :: f
    call cweno_create(pencil, plan, n, fields=3, field_stride=cweno_stride(u, 3), &
                      output_stride=cweno_stride(found, 3))
    do concurrent(j=1:lines)
      call cweno_pencil_faces(pencil, u(1, j, 1), found(1, j, 1))
    end do
    call compare(found, lower, 'elements')
    do j = 1, lines
      call cweno_pencil_faces(pencil, u(1:n, j, :), found(:, j, :))
    end do
    call compare(found, lower, 'sections')
    to => u(:, lines:1:-1, :)
    do j = 1, lines
      call cweno_pencil_faces(pencil, to(4, j, :), upper=found(1, lines + 1 - j, :))
    end do
    call compare(found, expected('upper', n, lines, 3), 'sections of a pointer along its fields')
    do j = 1, lines
      call cweno_pencil_run(pencil, c_loc(u(1, j, 1)), lower=c_loc(found(1, j, 1)))
    end do
    call compare(found, lower, 'addresses')
    do j = 1, lines
      call cweno_pencil_fields(pencil, [(c_loc(u(1, j, f)), f=1, 3)], [(c_loc(found(1, j, f)), f=1, 3)], &
                               [(c_loc(other(1, j, f)), f=1, 3)])
    end do
    call compare(found, lower, 'an address for each field')
  end subroutine

  subroutine test_across(turned)
    real(real64), intent(in) :: turned(:, :, :)
    real(real64) :: wide(lines + 2, 2 * (n + 6), 3)
    wide = 0
    wide(2:lines + 1, ::2, 3:1:-1) = turned
    call sweep_across(turned, 'rows across the axis')
    call sweep_across(wide(2:lines + 1, ::2, 3:1:-1), 'a dummy that is strided, with its fields reversed')
  end subroutine

  subroutine sweep_across(averages, what)
    real(real64), intent(in) :: averages(:, -2:, :)
    character(*), intent(in) :: what
    real(real64) :: row(lines, 3)
    call cweno_create(pencil, plan, lines, fields=3, stencil_stride=cweno_stride(averages, 2), &
                      field_stride=cweno_stride(averages, 3))
    do i = 1, n
      call cweno_pencil_faces(pencil, averages(1, i, 1), row)
      found(i, :, :) = row
    end do
    call compare(found, lower, what)
  end subroutine

  ! A reversed axis may be refused, but must not be misread.
  subroutine test_reversed()
    real(real64), target :: turned(-2:n + 3, lines, 3)
    real(real64), pointer :: to(:, :, :)
    integer :: stat
    turned = u(n + 3:-2:-1, :, :)
    to => turned(n + 3:-2:-1, :, :)
    call cweno_create(pencil, plan, n, fields=3, stencil_stride=cweno_stride(to, 1), &
                      field_stride=cweno_stride(to, 3), output_stride=cweno_stride(found, 3), stat=stat)
    if (stat /= 0) then
      call check(index(cweno_last_error(), 'stencil_stride is -1') > 0, 'the refusal of a reversed axis')
      return
    end if
    do j = 1, lines
      call cweno_pencil_faces(pencil, to(4, j, 1), found(1, j, 1))
    end do
    call compare(found, lower, 'a reversed axis')
  end subroutine

  subroutine compare_structs(wanted, what)
    real(real64), intent(in) :: wanted(:, :, :)
    character(*), intent(in) :: what
    found = reshape([faces%density, faces%momentum, faces%energy], shape(found))
    call compare(found, wanted, what)
    call check(all(faces%rest == -1), 'the rest of a struct stays, for '//what)
    faces = gas_state(0, 0, 0, -1)
  end subroutine

  subroutine test_structs()
    real(real64) :: first(3, -2:n + 3), first_faces(3, n)
    faces = gas_state(0, 0, 0, -1)
    call cweno_create(pencil, plan, n, fields=3, field_stride=1, stencil_stride=cweno_stride(q%density, 1), &
                      face_stride=cweno_stride(faces%density, 1))
    do j = 1, lines
      call cweno_pencil_faces(pencil, q(1, j)%density, faces(1, j)%density)
    end do
    call compare_structs(lower, 'elements of structs')
    do j = 1, lines
      call cweno_pencil_faces(pencil, q(1:n, j)%density, faces(:, j)%density)
    end do
    call compare_structs(lower, 'sections of components')

    call begin_call('lean7', u)
    call set_number('gamma', 1.4d0)
    call cweno_create(plan, 'lean7', gamma=1.4d0)
    call cweno_create(pencil, plan, n, fields=3, field_stride=1, stencil_stride=3, face_stride=3)
    do j = 1, lines
      first = transpose(u(:, j, :))
      call cweno_pencil_faces(pencil, first(:, 1:), first_faces)
      found(:, j, :) = transpose(first_faces)
    end do
    call compare(found, expected('lower', n, lines, 3), 'a gas with fields first')
  end subroutine

  ! The 3 ghost cells of lean7's faces are the 3 ghost points of lean5's fluxes.
  subroutine test_fluxes()
    real(real64) :: wanted(n, lines, 3), points(-2:n + 2, lines, 3)
    points = u(:n + 2, :, :)
    call begin_call('lean5', points)
    call set_number('gamma', 1.4d0)
    wanted = expected('fluxes', n, lines, 3)
    call cweno_create(plan, 'lean5', gamma=1.4d0)
    call cweno_create(pencil, plan, n - 1, fields=3, fluxes=.true., field_stride=cweno_stride(u, 3), &
                      output_stride=cweno_stride(found, 3))
    do concurrent(j=1:lines)
      call cweno_pencil_fluxes(pencil, u(1, j, 1), found(1, j, 1))
    end do
    call compare(found, wanted, 'fluxes from elements')
    faces = gas_state(0, 0, 0, -1)
    call cweno_create(pencil, plan, n - 1, fields=3, fluxes=.true., field_stride=1, &
                      stencil_stride=cweno_stride(q%density, 1), face_stride=cweno_stride(faces%density, 1))
    do j = 1, lines
      call cweno_pencil_fluxes(pencil, q(1:n - 1, j)%density, faces(:, j)%density)
    end do
    call compare_structs(wanted, 'fluxes from sections of components')

    call begin_call('lean5', points(:, :, 1:1))
    call give('flux', points(:, :, 2), [n + 5, lines, 1])
    call give('speed', points(:, :, 3), [n + 5, lines, 1])
    call cweno_create(plan, 'lean5')
    call cweno_create(pencil, plan, n - 1, fluxes=.true., stencil_stride=cweno_stride(q%density, 1), &
                      speed_stride=cweno_stride(u, 1))
    do j = 1, lines
      call cweno_pencil_fluxes(pencil, q(1:, j)%density, found(:, j, 1), flux=q(1:, j)%momentum, speed=u(1, j, 3))
    end do
    call compare(found(:, :, 1:1), expected('fluxes', n, lines, 1), 'the flux of a host in a component')
  end subroutine

  ! Two cold streams part in the middle of the row. The faces whose stencils hold the jump are not
  ! resolved, and the pencil limits as many as a whole call does.
  subroutine test_counts_of_fluxes()
    real(real64) :: w(20, 3), fluxes(21, 3)
    integer(int8) :: unresolved(21)
    integer :: marked, limited, in_a_call
    w = reshape([(1d0, i=1, 20), (merge(-9d0, 9d0, i <= 10), i=1, 20), (1d-6, i=1, 20)], shape(w))
    w(11:, 1) = 1d-3
    call cweno_create(plan, 'clamp7', peaks=0.5d0, keep_sign=.false., boundary='extend', primitive=.true.)
    call cweno_create(pencil, plan, 20, fields=3, field_stride=20, fluxes=.true.)
    call cweno_pencil_unresolved(pencil, w, unresolved, found=marked)
    if (marked /= 7 .or. any(unresolved(8:14) /= 1) .or. sum(unresolved) /= 7) error stop 'unresolved faces'
    call cweno_pencil_fluxes(pencil, w, fluxes, limited=limited)
    call cweno_fluxes(plan, w, fluxes, count=in_a_call)
    if (limited < 1 .or. limited /= in_a_call) error stop 'limited faces'
  end subroutine

  subroutine test_strides()
    real(real64), pointer :: to(:, :)
    integer :: stat
    to => q%energy
    call check(cweno_stride(u(n:1:-2, :, :), 1) == -2, 'the stride of a reversed section')
    call check(cweno_stride(q%momentum, 1) == 4, 'the stride of a component')
    call check(cweno_stride(q(:, lines:1:-1)%momentum, 2) == -4 * (n + 6), 'that of a reversed component')
    call check(cweno_stride(to, 2) == 4 * (n + 6), 'the stride of a pointer to a component')
    call check(cweno_stride(u, 4) == 0 .and. cweno_stride(u, 0) == 0, 'the stride of no dimension')
    call cweno_create(pencil, plan, n, 3, stencil_stride=0, stat=stat)
    call check_refusal(stat, 'stencil_stride is 0')
    call cweno_create(pencil, plan, n, 3, field_stride=0, stat=stat)
    call check_refusal(stat, 'field_stride is 0')
    call cweno_create(pencil, plan, n, 3, output_stride=0, stat=stat)
    call check_refusal(stat, 'output_stride is 0')
    call cweno_create(pencil, plan, n, 3, face_stride=0, fluxes=.true., stat=stat)
    call check_refusal(stat, 'face_stride is 0')
    call cweno_create(pencil, plan, n, 3, speed_stride=0, fluxes=.true., stat=stat)
    call check_refusal(stat, 'speed_stride is 0')
    call cweno_create(pencil, plan, n, 3, stencil_stride=cweno_stride(q%density, 1), field_stride=1, stat=stat)
    call check_refusal(stat, 'face_stride must be the size of a struct')
  end subroutine

  subroutine check_refusal(stat, words)
    integer, intent(in) :: stat
    character(*), intent(in) :: words
    call check(stat /= 0 .and. index(cweno_last_error(), words) > 0, words)
  end subroutine
end program
