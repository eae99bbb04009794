"""One measure by year, sex and age, with nobody counted twice."""

import pandas as pd

from olgopt.readers import ages
from olgopt.readers.ages import Groups
from olgopt.readers.labels import ALL_AGES, NO_YEAR, SEXES_AND_TOTAL, UNKNOWN, Ages
from olgopt.readers.measures import COUNTS
from olgopt.readers.wording import listed

Series = dict[tuple[int, str], Groups]  # (year, sex) -> ages that do not overlap -> value


def extent(series: Series) -> str:
    years = sorted({year for year, _ in series})
    groups = sorted({group for given in series.values() for group in given})
    sexes = [sex for sex in SEXES_AND_TOTAL if any(sex == given for _, given in series)]
    when = f"{years[0]}, " if len(years) == 1 else f"{years[0]} to {years[-1]}, "
    when = "" if years == [NO_YEAR] else when
    span = f"age {groups[0]}" if len(groups) == 1 else f"ages {groups[0]} to {groups[-1]}"
    return f"{when}{span}, {'both sexes together' if sexes == ['total'] else listed(sexes)}"


def series_of(table: pd.DataFrame, measure: str, notes: list[str]) -> Series:
    counts = measure in COUNTS
    given: Series = {}
    known = table.loc[table["value"].notna(), ["year", "sex", "low", "high", "value"]]
    for year, sex, low, high, value in known.itertuples(index=False):
        given.setdefault((year, SEXES_AND_TOTAL[sex]), {})[Ages(low, high)] = value

    series: Series = {}
    ageless, mismatched, holes = 0.0, [], []
    for (year, sex), groups in sorted(given.items()):
        unplaced = groups.pop(UNKNOWN, 0)
        if measure == "life_expectancy":  # it is for an exact age, even where the label is a group
            groups = {Ages(a.low, a.low): x for a, x in groups.items() if a != ALL_AGES}
        tidy = ages.without_overlap(groups, counts)
        if not tidy or (counts and not any(tidy.values())):
            continue
        series[year, sex] = tidy
        if missing := [gap for gap in ages.gaps(tidy) if gap.low < 100]:
            holes.append(f"{year} {sex} ({listed(missing, 3)})")
        if counts:
            ageless = max(ageless, unplaced)
            total, parts = groups.get(ALL_AGES), sum(tidy.values()) + unplaced
            if total and abs(parts / total - 1) > 0.005:
                mismatched.append(f"{year} {sex} ({parts:,.0f} against {total:,.0f})")
    if ageless:
        notes.append(f"Left out up to {ageless:,.0f} a year of unknown age.")
    if mismatched:
        notes.append(f"The ages do not add up to the file's own total in {listed(mismatched, 2)}.")
    if holes and measure not in ("profile", "life_expectancy"):
        notes.append(f"Ages are missing in {listed(holes, 3)}.")

    if measure in ("fertility", "births"):  # a sex here is the mother's or the child's
        for_all = {year: groups for (year, sex), groups in series.items() if sex != "male"}
        return {(year, "female"): groups for year, groups in for_all.items()}
    return _sexes_or_their_total(series, notes) if counts else series


def _sexes_or_their_total(series: Series, notes: list[str]) -> Series:
    kept: Series = {}
    for year in sorted({year for year, _ in series}):
        found = {sex: series[year, sex] for sex in SEXES_AND_TOTAL if (year, sex) in series}
        total = found.pop("total", {})
        if len(found) == 1 and (one := next(iter(found.values()))).keys() == total.keys():
            other = "female" if "male" in found else "male"
            found[other] = {group: max(total[group] - one[group], 0) for group in total}
            notes.append(f"The {other} figures are the total less the other sex.")
        broken = any(gap.low < 100 for groups in found.values() for gap in ages.gaps(groups))
        if total and (len(found) < 2 or (broken and not ages.gaps(total))):
            found = {"total": total}
        kept |= {(year, sex): groups for sex, groups in found.items()}
    return kept
