import berthing


def test_every_public_name_resolves():
    assert all(callable(getattr(berthing, name)) for name in berthing.__all__)
