import heliogain_pipe

from heliogain.collectors.testing import assert_conforms


def test_it_conforms():
    assert_conforms(heliogain_pipe)
