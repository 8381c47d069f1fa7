! SPDX-License-Identifier: GPL-2.0
! Heat spreads over a plate. Its arrays are static, allocated and on the stack.
program heat
  implicit none
  integer, parameter :: n = 700, steps = 4
  real(8) :: plate(n, n), source(n, n)
  real(8), allocatable :: total(:, :)
  integer :: i, j, step
  common /grid/ plate, source

  allocate(total(n, n), source=0d0)
  do j = 1, n
    do i = 1, n
      source(i, j) = mod(i * 31 + j * 17, 101)
    end do
  end do
  do step = 1, steps
    call relax(plate, source, n)
    total = total + plate
    print '(2es24.16)', sum(plate), sum(total)
  end do
  deallocate(total)

contains

  subroutine relax(now, added, m)
    integer, intent(in) :: m
    real(8), intent(inout) :: now(m, m)
    real(8), intent(in) :: added(m, m)
    real(8) :: old(m, m)

    old = now + added
    now(2:m-1, 2:m-1) = (old(:m-2, 2:m-1) + old(3:, 2:m-1) + old(2:m-1, :m-2) + old(2:m-1, 3:)) / 4
  end subroutine
end program
