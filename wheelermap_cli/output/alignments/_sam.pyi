import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.mapping.reference.projection import Projected
from wheelermap_cli.output.alignments._encoders import Encoder
from wheelermap_cli.reads.batch import ReadBatch

def sam_records(
    batch: ReadBatch,
    projected: Projected,
    paired: bool,
    encoder: Encoder,
    last_tags: bytes,
    soft_clips: bool,
) -> NDArray[np.uint8]: ...
