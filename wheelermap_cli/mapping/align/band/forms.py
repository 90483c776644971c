"""The forms of the dynamic program that this processor can run. All give the same alignments."""

from wheelermap_cli.mapping.align.band._plain import Form


def _forms() -> list[Form]:
    try:
        from wheelermap_cli.mapping.align.band._sse2 import Sse2, has_avx2
    except ModuleNotFoundError:  # it is built only for x86-64
        return [Form()]
    if not has_avx2():
        return [Form(), Sse2()]
    from wheelermap_cli.mapping.align.band._avx2 import Avx2

    return [Form(), Sse2(), Avx2()]


FORMS = _forms()
PLAIN, FASTEST = FORMS[0], FORMS[-1]
