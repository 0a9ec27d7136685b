program released
  use cweno
  implicit none
  type(cweno_plan) :: plan
  type(cweno_pool) :: pool
  double precision :: u(7) = [1, 2, 3, 4, 5, 6, 7], lower(7), upper(7), v(7, 2), gas(4, 3), state(4, 3)
  integer :: count, stat

  call cweno_create(pool, 2)
  call cweno_create(plan, 'cwz753', .false., 'paper', 'one-sided', dx=0.1d0, l=2, ceiling=7.25d0, &
                    parts=2, stat=stat)
  call cweno_reconstruct(plan, u, lower, upper, 1, values=v, count=count, pool=pool)
  if (stat /= 0 .or. count /= 1 .or. abs(lower(1) + v(2, 1) - 2.25d0) > 1d-9) error stop 1
  call cweno_create(plan, 'wao53', boundary='periodic')
  gas = spread([1d0, 0.5d0, 3d0], 1, 4)
  call cweno_characteristic(plan, gas, state, axis=1, gamma=1.4d0, normal=1)
  call cweno_fill_ghosts(u, 1, cweno_radius(plan), 'mirror')
  if (any(state /= gas) .or. u(1) /= 4) error stop 2
  call cweno_destroy(plan)
  call cweno_destroy(pool)
end program
