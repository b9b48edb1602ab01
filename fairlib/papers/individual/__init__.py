"""Individually fair clustering, after Vakilian and Yalçıner (2022).

The algorithm of their Appendix A is in `fairlib.core.matroid_location`.
"""

from fairlib.core.fair_optimum import best_fair as best_fair
from fairlib.papers.individual.algorithm import Run as Run
from fairlib.papers.individual.algorithm import inner_factor as inner_factor
from fairlib.papers.individual.algorithm import proved_factor as proved_factor
from fairlib.papers.individual.algorithm import solve as solve
from fairlib.papers.individual.matching import MatchingRun as MatchingRun
from fairlib.papers.individual.matching import Shift as Shift
from fairlib.papers.individual.matching import fair_shift as fair_shift
from fairlib.papers.individual.matching import partition_center as partition_center
from fairlib.papers.individual.median import MedianRun as MedianRun
from fairlib.papers.individual.median import Pieces as Pieces
from fairlib.papers.individual.median import Rounding as Rounding
from fairlib.papers.individual.median import auxiliary_lp as auxiliary_lp
from fairlib.papers.individual.median import cut_into_pieces as cut_into_pieces
from fairlib.papers.individual.median import matroid_median as matroid_median
from fairlib.papers.individual.median import rank_offsets as rank_offsets
from fairlib.papers.individual.median import round_iteratively as round_iteratively
from fairlib.papers.individual.problem import IndividualInstance as IndividualInstance
from fairlib.papers.individual.problem import PartitionCenterInstance as PartitionCenterInstance
from fairlib.papers.individual.reduction import Copies as Copies
from fairlib.papers.individual.reduction import Reduction as Reduction
from fairlib.papers.individual.reduction import WayBack as WayBack
from fairlib.papers.individual.reduction import copy_distance as copy_distance
from fairlib.papers.individual.reduction import make_copies as make_copies
from fairlib.papers.individual.reduction import to_matroid_location as to_matroid_location
from fairlib.papers.individual.reduction import to_partition_center as to_partition_center
from fairlib.papers.individual.reduction import way_back as way_back
from fairlib.papers.individual.regions import CriticalRegions as CriticalRegions
from fairlib.papers.individual.regions import critical_regions as critical_regions
