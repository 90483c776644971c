from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

def exact_alignments(haplotypes: Haplotypes, hits: Records) -> Alignments: ...
