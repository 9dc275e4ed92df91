# No tugs. A tug that is null is left out.
bow: null
