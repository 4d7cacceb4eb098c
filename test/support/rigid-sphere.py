"""Pressure near a rigid sphere for a unit plane wave (Williams, Fourier Acoustics, 6.10), as [re, im] by frequency and capsule."""
import json
import sys

import numpy as np
from scipy.special import eval_legendre, spherical_jn, spherical_yn

job = json.loads(sys.argv[1])
n = np.arange(45)[:, None]


def outgoing(x, derivative=False):
    return spherical_jn(n, x, derivative) - 1j * spherical_yn(n, x, derivative)


result = []
for hertz in job["hertz"]:
    k = 2 * np.pi * hertz / 343
    kr, ka = k * np.array(job["radii"]), k * job["body"]
    radial = spherical_jn(n, kr) - spherical_jn(n, ka, True) / outgoing(ka, True) * outgoing(kr)
    pressure = ((2 * n + 1) * 1j**n * radial * eval_legendre(n, np.array(job["cosines"]))).sum(0)
    result.append([[value.real, value.imag] for value in pressure])
print(json.dumps(result))
