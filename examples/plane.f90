! The faces along y of one variable of a Clawpack-like array, from Fortran.
program plane
  use, intrinsic :: iso_fortran_env, only: real64
  use cweno
  implicit none
  integer, parameter :: nx = 20, ny = 10, ghosts = 3
  real(real64) :: q(3, nx, 1 - ghosts:ny + ghosts), lower(nx, ny), upper(nx, ny)
  type(cweno_plan) :: plan
  integer :: j

  do j = 1 - ghosts, ny + ghosts
    q(:, :, j) = j**2 - j + 1 / 3.0_real64  ! the averages of y^2, with cell j from j - 1 to j
  end do
  call cweno_create(plan, 'cwz753', floor=0.0_real64)
  call cweno_reconstruct(plan, q(1, :, :), lower, upper, axis=2)
  call cweno_destroy(plan)

  print '(a, 2f8.3)', 'the faces of cell 3:', lower(1, 3), upper(1, 3)
  if (abs(lower(1, 3) - 4) + abs(upper(1, 3) - 9) > 1e-12) error stop 1
end program
