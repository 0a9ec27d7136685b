import numpy as np
from pytest import approx

import cweno


def test_the_released_package():
    u = np.arange(1.0, 10)
    lower, upper = cweno.faces(u, "cwz753", -1, boundary="ghost", weights="paper", dx=0.1, l=2)
    assert (lower, upper) == (approx([3.5, 4.5, 5.5]), approx([4.5, 5.5, 6.5]))
    assert cweno.coefficients(u, "wao53", 0, floor=0)[1, 4] == approx(0.5)
    assert cweno.evaluate(u, [0.25], "cwz753", 0, edges=range(10))[0, 4] == approx(5.25)
    assert cweno.refine(u, 2, "cwz753", 0, boundary="one-sided")[0] == approx(0.75)
    plan = cweno.Plan("cwz753", at=cweno.gauss(4)[0], threads=2, isa=cweno.isa())
    assert cweno.gauss(4)[1] @ plan.evaluate(u, 0, out=np.empty((4, 9))) == approx(u)
    name, order, radius, has_polynomial, stretches = cweno.schemes()[0]
    assert (name, order, radius, has_polynomial, stretches) == ("cwz753", 7, plan.radius, 1, 1)
    solution = cweno.run(cweno.problems()[0], cells=40, time=0.01)
    assert solution.steps > 0 and solution.x.shape == solution.fields["u"].shape
    assert cweno.Options(floor=0) == {"floor": 0}
