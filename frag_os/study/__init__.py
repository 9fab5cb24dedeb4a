"""Studies tie the stages together, for one building or for its variants."""

from frag_os.study.results import load_results
from frag_os.study.single import Study
from frag_os.study.variants import VariantStudy

__all__ = ["Study", "VariantStudy", "load_results"]
