"""`dates=`: the regression against its textbook form, and the estimates against known dates."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pqseriation as pq
from benchmarks.dates import inexact_scores, scores
from benchmarks.tables import long_table
from pqseriation.cli import main
from pqseriation.io.formats.dates import read_dates
from pqseriation.seriation.dating import censoring, models
from pqseriation.seriation.dating.text import Date, parse_date

TABLE, TRUTH = pq.datasets.dated_table("battleships", 100)
YEARS = (1000 + 500 * TRUTH).round()
SOME = dict(enumerate(YEARS[:14]))


@given(st.integers(0, 10**6), st.integers(4, 8))
def test_evidence_and_leaving_one_out_are_those_of_plain_linear_algebra(seed, k):
    rng = np.random.default_rng(seed)
    places, points, y = rng.random(k), rng.random((k, 2)), rng.normal(size=k)
    rows = models.Inputs(places, [points])
    fit = models.Model(rows, models.Kernel(0.3, 1, 0, 2), np.arange(k)).fit(y)
    gaps, squares = places[:, None] - places, ((points[:, None] - points) ** 2).sum(axis=2)
    kernel = (
        3 + 0.3 * (12 * np.outer(places, places) + np.exp(-8 * gaps**2)) + 2 * np.exp(-squares / 2)
    )

    def evidence(covariance, values):
        misfit = values @ np.linalg.solve(covariance, values)
        return -np.linalg.slogdet(covariance)[1] / 2 - (len(values) - 1) / 2 * np.log(misfit)

    for e, error in enumerate(models.NOISE_VARIANCES):
        whole = kernel + error * np.eye(k)
        assert fit.log_evidence[e] == pytest.approx(evidence(whole, y))
        assert fit.left_out_evidence[0, e] == pytest.approx(evidence(whole[1:, 1:], y[1:]))
        assert fit.left_out[0, e] == pytest.approx(
            whole[0, 1:] @ np.linalg.solve(whole[1:, 1:], y[1:])
        )


@pytest.mark.parametrize(("low", "high"), [(-1, 2), (-np.inf, -30), (40, 40.1), (0, np.inf)])
def test_truncated_normal_numbers_follow_their_distribution(low, high):
    bounds = np.full((2, 2000), [[low], [high]], float)
    drawn = censoring.truncated_normal(*bounds, np.random.default_rng(0))
    assert stats.kstest(drawn, stats.truncnorm(low, high).cdf).pvalue > 0.01


def test_the_gibbs_sampler_agrees_with_importance_sampling(monkeypatch):
    """One model, and an exact date, a range, a measured date and an open end."""
    for module in (censoring, models):
        monkeypatch.setattr(module, "NOISE_VARIANCES", np.array([0.1]))
    monkeypatch.setattr(censoring, "SWEEPS", 400)
    rng, places = np.random.default_rng(0), np.array([-0.4, -0.1, 0.2, 0.4])
    rows, kernel, told = models.Inputs(places, []), models.Kernel(1, 0), np.arange(4)
    low, high = np.array([[-1, -1.5, -np.inf, 0.5], [-1, 1, np.inf, np.inf]])
    dates = censoring.CensoredDates(
        low, high, np.array([-1, 0, 0.2, 0.5]), np.array([0, 0, 0.5, 0])
    )
    drawn = censoring.draw_dates([models.Model(rows, kernel, told, 5)], dates, rng).reshape(-1, 4)

    n, covariance = 400_000, rows.covariance(kernel, told, told) + 0.1 * np.eye(4)
    lags = rng.exponential(rng.choice(censoring.MEAN_LAGS, n))
    y = np.column_stack([[-1] * n, rng.uniform(-1.5, 1, n), rng.normal(0.2, 0.5, n), 0.5 + lags])
    variance = covariance.diagonal().mean() - (covariance.mean() - 0.1 / 4)
    weights = ((y @ np.linalg.inv(covariance) * y).sum(axis=1) + 5 / variance) ** -4
    mean = np.average(y, axis=0, weights=weights)
    spread = np.average((y - mean) ** 2, axis=0, weights=weights) ** 0.5
    assert drawn.mean(axis=0) == pytest.approx(mean, abs=0.04)
    assert drawn.std(axis=0) == pytest.approx(spread, abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["periods, 2", "after, by up to a third", "only 2", "only 3"])
def test_inexact_and_few_dates_give_intervals_that_hold(kind):
    found = [inexact_scores(TABLE, TRUTH, kind, seed) for seed in range(100, 104)]
    _, inside, _, contradicted = np.mean(found, axis=0)
    assert (inside > 0.8, contradicted) == (True, 0)


def test_outer_periods_are_filled_evenly_and_other_ranges_are_left():
    low, high = np.array([(0, 1)] * 2 + [(1, 2)] * 2 + [(2, 4)] * 2 + [(3, 3)] + [(0, 4)] * 2).T
    dates = censoring.CensoredDates(low, high, (low + high) / 2, np.zeros(9))
    draws = low + (high - low) * np.array([[0.9, 0.8] * 4 + [0.9], [0.95, 0.7] * 4 + [0.7]])
    filled = censoring.fill_outer_periods(draws, dates)
    assert filled[:, :2].tolist() == [[5 / 8, 3 / 8], [7 / 8, 1 / 8]]
    assert filled[:, 2:].tolist() == draws[:, 2:].tolist()


@pytest.mark.slow
def test_many_rows_in_two_periods_do_not_shrink_the_intervals():
    cells, gradient = long_table(200, 20)
    rng = np.random.default_rng(0)
    truth = stats.rankdata(rng.normal(gradient, gradient.std())) / 201
    periods = {k: (0, 0.5) if truth[k] < 0.5 else (0.5, 1) for k in range(80)}
    low, high = pq.seriate(cells, dates=periods, effort=0.2).date_intervals()[80:].T
    assert 0.85 <= ((low <= truth[80:]) & (truth[80:] <= high)).mean() <= 0.98


def test_overlapping_ranges_give_wide_intervals():
    plain = pq.seriate(TABLE).order
    found = pq.seriate(TABLE, dates={plain[0]: (1000, 1400), plain[-1]: (1010, 1410)})
    assert (np.diff(found.date_intervals()) > 250).all()
    assert found.order.tolist() == plain.tolist()


@pytest.mark.slow
def test_an_error_is_a_standard_deviation_and_a_wrong_range_is_named():
    dates = {k: f"{year} ± 2" for k, year in SOME.items()}
    low, high = pq.seriate(TABLE, dates=dates).date_intervals()[:14].T
    assert high - low == pytest.approx([2 * 1.645 * 2] * 14, rel=0.2)
    ranges = {k: (year - 10, year + 10) for k, year in SOME.items()}
    early = int(YEARS[:14].argmin())
    notes = str(pq.seriate(TABLE, dates=ranges | {early: (1450, 1500)}))
    assert f"contradict 1 date: {early} (given 1475" in notes


def test_there_is_no_year_zero_and_ages_share_a_scale():
    plain = pq.seriate(TABLE).order
    found = pq.seriate(TABLE, dates={plain[10]: "20 BC", plain[50]: "AD 21"})
    assert found.dates[plain[[10, 20, 30, 31, 50]]] == pytest.approx([-20, -10, 1, 2, 21])
    assert pq.seriate(TABLE, dates={0: "2000 BP", 1: "AD 5"}).dates[0] == -51
    assert pq.seriate(TABLE, dates={0: "12 ka", 1: "9000 BP"}).dates[:2].tolist() == [12000, 9000]
    in_ka = pq.seriate(TABLE, dates={0: "12 ka", 1: "9 ka"})
    assert (np.diff(in_ka.dates[in_ka.order]) <= 0).all()
    assert in_ka.dates[0] == 12


@pytest.mark.slow
@pytest.mark.parametrize("name", ["lopsided", "graves"])
def test_dates_beat_weighted_averaging_hold_their_level_and_survive_blunders(name):
    found = [scores(*pq.datasets.dated_table(name, seed), seed) for seed in range(100, 104)]
    usual, error, inside, _, misled = np.mean(found, axis=0)
    assert error < 0.85 * usual
    assert 0.82 < inside < 0.98
    assert misled < 1.3 * error


@pytest.mark.parametrize("form", ["table", "ca", "measure", "similarity", "gaps"])
def test_every_form_of_data_gets_dates_and_an_order_that_agrees(form):
    square = pq.from_table(TABLE, "hellinger").values
    holes = np.random.default_rng(0).random(square.shape) < 0.03
    data, options = {
        "table": (TABLE, {}),
        "ca": (TABLE, {"method": "ca"}),
        "measure": (TABLE, {"measure": "hellinger"}),
        "similarity": (pq.from_table(TABLE, "robinson"), {}),
        "gaps": (np.where(holes | holes.T, np.nan, square), {"kind": "dissimilarity"}),
    }[form]
    found = pq.seriate(data, dates=SOME, **options)
    assert found.directed
    assert (np.diff(found.dates[found.order]) >= 0).all()
    assert found.dates[:14].tolist() == YEARS[:14].tolist()
    assert np.abs(found.dates - YEARS).mean() < 25
    narrow, wide = found.date_intervals(0.5).T, found.date_intervals(0.99).T
    assert (np.diff([wide[0], narrow[0], found.dates, narrow[1], wide[1]], axis=0) >= 0).all()
    if isinstance(found, pq.Seriation):
        matrix = square if form == "measure" else data
        assert found.score == pq.criterion(matrix, found.order, "ar_events", kind=found.kind)
        assert not found.optimal


def test_the_dates_say_which_of_two_gradients_is_meant():
    rng = np.random.default_rng(0)
    strong, meant = rng.random((2, 80, 1))
    logs = 5 * strong * rng.normal(size=20) + 2 * meant * rng.normal(size=20)
    table = rng.multinomial(300, np.exp(logs) / np.exp(logs).sum(axis=1, keepdims=True))
    plain, dated = (pq.seriate(table, dates=own) for own in (None, dict(enumerate(meant[:20, 0]))))
    assert plain.dates is None
    assert abs(np.corrcoef(np.argsort(plain.order), meant[:, 0])[0, 1]) < 0.5
    assert np.corrcoef(np.argsort(dated.order), meant[:, 0])[0, 1] > 0.9


def test_stability_has_the_same_dates_and_a_tree_that_agrees():
    best, sure = (function(TABLE, dates=SOME) for function in (pq.seriate, pq.stability))
    assert (sure.dates.tolist(), sure.order.tolist()) == (best.dates.tolist(), best.order.tolist())
    assert sure.order.tolist() in sure.tree()
    early, late = (YEARS[:14].tolist().index(year) for year in np.unique(YEARS[:14])[5:7])
    assert sure.before(early, late) == 1
    low, high = sure.places().T
    assert ((low <= YEARS.argsort().argsort()) & (YEARS.argsort().argsort() <= high)).mean() > 0.8
    assert list(sure.to_frame())[2:5] == ["date", "date_low", "date_high"]


def test_ranges_and_precedences_bound_the_dates():
    a, b = (30 + np.argsort(YEARS[30:])[[10, 16]]).tolist()
    dates = SOME | {20: (YEARS[20] - 40, YEARS[20] + 5)}
    sure = pq.stability(TABLE, dates=dates, before=[(b, a), (25, 3)], resamples=30)
    assert (
        YEARS[20] - 40
        <= sure.date_intervals()[20, 0]
        < sure.date_intervals()[20, 1]
        <= YEARS[20] + 5
    )
    assert sure.dates[b] <= sure.dates[a]
    assert sure.date_intervals()[25, 1] <= YEARS[3]
    assert sure.before(b, a) == sure.before(25, 3) == 1


def test_two_dates_fix_direction_and_scale_only():
    plain = pq.seriate(TABLE).order
    found = pq.seriate(TABLE, dates={plain[10]: 500, plain[50]: 100})
    assert found.order.tolist() == plain[::-1].tolist()
    assert found.dates[plain[30]] == pytest.approx(300)
    assert "fix only the direction and the scale" in str(found)
    assert np.ptp(found.date_intervals()[plain[30]]) > 200
    assert (
        pq.stability(TABLE, dates={plain[10]: 500, plain[50]: 100}).before(plain[-1], plain[0])
        > 0.8
    )


def test_the_notes_say_whether_to_believe_it():
    early = int(YEARS[:14].argmin())
    stranger = np.vstack([np.pad(TABLE, ((0, 0), (0, 1))), [1] + [0] * (TABLE.shape[1] - 1) + [90]])
    notes = str(pq.seriate(stranger, dates=SOME | {early: 1500, "pit 9": 1200, 30: None}))
    assert "no row for 1 date: pit 9" in notes
    assert f"contradict 1 date: {early} (given 1500, expected 10" in notes
    assert "guesswork: 60." in notes
    clean = str(pq.seriate(TABLE, dates=pd.Series(SOME)))
    assert ("left out in turn" in clean, "contradict" in clean, "say little" in clean) == (
        True,
        False,
        False,
    )
    noise = dict(enumerate(np.random.default_rng(0).random(30)))
    assert "say little of these dates" in str(pq.seriate(TABLE, dates=noise))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"dates": [1, 2]}, "must map rows"),
        ({"dates": {0: 1}}, "two rows or more"),
        ({"dates": {0: 1, 1: 1}}, "different dates"),
        ({"dates": {0: 1, 1: (3, 2)}}, "gives 1 the date"),
        ({"dates": {0: 1, 1: np.inf}}, "finite number"),
        ({"dates": {0: "2400 BP", 1: 300}}, "neither BP nor AD"),
        ({"dates": SOME, "first": 0}, "first does not go with dates"),
        ({"dates": {0: 1, 1: 2}, "before": [(1, 5), (5, 0)]}, "put 1 before 0, but the dates"),
    ],
)
def test_bad_dates_are_named(options, words):
    with pytest.raises(pq.InputError, match=words):
        pq.seriate(TABLE, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "data", [[[1, 2], [2, 1]], np.zeros((3, 2)), np.eye(5, 6), [1, 2, 3], np.ones((8, 3))]
)
@pytest.mark.filterwarnings("ignore:the data tell no rows apart")
def test_tiny_and_empty_data(data):
    dates = {k: k for k in range(min(len(data), 7))}
    for function in (pq.seriate, pq.stability):
        found = function(data, dates=dates)
        assert found.dates[list(dates)].tolist() == list(dates)
        assert np.isfinite(found.date_intervals()).all()


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "1250": (1250, 1250, ""),
        "−300": (-300, -300, ""),
        "-300--250": (-300, -250, ""),
        "300 BC": (-300, -300, "AD"),
        "300 b.c.e.": (-300, -300, "AD"),
        "50 BC – AD 20": (-50, 20, "AD"),
        "c. AD 1200 to 1250": (1200, 1250, "AD"),
        "1200-1250": (1200, 1250, ""),
        "120-15": (15, 120, ""),
        "2400 +/- 40": (2400, 2400, "", 40),
        "2400±40 cal BP": (-2400, -2400, "BP", 40),
        "300 ± 20 BC": (-300, -300, "AD", 20),
        "480/79 BC": (-480, -479, "AD"),
        "431-04 BC": (-431, -404, "AD"),
        "300-50 BC": (-300, -50, "AD"),
        "332 to 30 BC": (-332, -30, "AD"),
        "AD 96-8": (96, 98, "AD"),
        "1299/00": (1299, 1300, ""),
        "1200-50": (1200, 1250, ""),
        "1914-18": (1914, 1918, ""),
        "12.5 ka": (-12.5, -12.5, "ka"),
        "after 300 BC": (-300, np.inf, "AD"),
        "TAQ 1200": (-np.inf, 1200, ""),
        ">45000 BP": (-np.inf, -45000, "BP"),
        "> 1200": (1200, np.inf, ""),
        "5 ± -1": None,
        "6.5": (6.5, 6.5, ""),
        "-300 BC": None,
        "-30 BP": (30, 30, "BP"),
        "-3000 BP": None,
        "1050-950 BC": (-1050, -950, "AD"),
        "1399/400": (1399, 1400, ""),
        "< 3000 BP": (-3000, np.inf, "BP"),
        "100 BP - AD 1900": None,
        "late": None,
    }.items(),
)
def test_dates_as_people_type_them(text, expected):
    assert parse_date(text) == (expected and Date(*expected))
    assert expected is None or parse_date(str(Date(*expected))) == Date(*expected)


@pytest.mark.parametrize(
    "text",
    [
        *("2021-03", "2003/04", "2021-3", "03/2021", "3-2021", "7/1850"),
        *("480-79 BC", "96-8", "1250-20", "AD 120-15", "2400-50 BP", "1190-210", "1210-190 BC"),
        *("> 300 BC", "2.500 BP"),
    ],
)
def test_text_with_two_readings_is_refused(text):
    with pytest.raises(pq.InputError, match=r"gives 0 the date .* write"):
        pq.seriate(TABLE, dates={0: text, 1: 5})


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "a,1250\nb,300 BC\n": [(1250, 1250, ""), (-300, -300, "AD")],
        "Dates\ncontext,year,source\na,1250,coin\nc,,none\nb,1200-1250,pot\n": [
            (1250, 1250, ""),
            (1200, 1250, ""),
        ],
        "a 1250\nb 2400 ± 40\n": [(1250, 1250, ""), (2400, 2400, "", 40)],
        "pit\tage_BP\terror\na\t2400\t40\nb\t900\t10\n": [
            (-2400, -2400, "BP", 40),
            (-900, -900, "BP", 10),
        ],
        "pit,depth,date\na,90,1200\nb,55,1300\n": [(1200, 1200, ""), (1300, 1300, "")],
        "pit,tpq\na,10\nb,20\n": [(10, np.inf, ""), (20, np.inf, "")],
        "pit,from,to\na,10,\nb,,20\n": [(10, np.inf, ""), (-np.inf, 20, "")],
        "pit,Age (ka)\na,12\nb,9\n": [(-12, -12, "ka"), (-9, -9, "ka")],
        "pit,year,era\na,12,BC\nb,9,AD\n": [(-12, -12, "AD"), (9, 9, "AD")],
        "pit,pH,moisture\na,6,40\nb,7,30\n": "date_columns",
        "pit,median,from,to\na,6,4,8\nb,7,5,9\n": "do not say how they make a date",
        "pit,date\na,2021-03\nb,2021-07\n": "line 2: '2021-03' may be a month",
        "pit,from,to\na,10,1250\nb,-5,5\n": [(10, 1250, ""), (-5, 5, "")],
        "pit;pH\na;6,5\nb;7\n": [(6.5, 6.5, ""), (7, 7, "")],
        'pit,years BC\na,"1,250"\nb,AD 5\n': [(-1250, -1250, "AD"), (5, 5, "AD")],
        "pit;year\na;1.250\nb;900-1.100\n": [(1250, 1250, ""), (900, 1100, "")],
        "pit;pH\na;6.125\nb;7.5\n": [(6.125, 6.125, ""), (7.5, 7.5, "")],
        "year,pit\n10,a\n20,b\n": [(10, 10, ""), (20, 20, "")],
        "no,pit,year\n1,a,10\n2,b,20\n": [(10, 10, ""), (20, 20, "")],
        "```\n,a,10,20\n,b,30\n```\n": [(10, 20, ""), (30, 30, "")],
        "from,to,pit\n10,20,a\n30,40,b\n": [(10, 20, ""), (30, 40, "")],
        "pit,pH\na,\uff16\uff0e\uff15\nb,7\n": [(6.5, 6.5, ""), (7, 7, "")],
        "pit,year\na,about 10\nb,20\n": "line 2: 'about 10' is no date",
        "a,10\n,20\n": "line 2: there is no label",
        "pit,year\n": "no dates in it",
        "a,1250\nb,soon\n": "line 2: 'soon' is no date",
        "a,2400,40\nb,2300,30\n": "end of a range or an error",
        "a,1\na,2\n": "has a date already",
        "a,300,80\nb,250,70\n": "end of a range or an error",
        "a,90,1200\nb,55,1300\n": "start of a range or a depth",
        "a,10,20,7\nb,30,40,8\n": "3 columns hold numbers",
        "pit,from,to\na,3000,40\nb,2700,30\n": "40 after 3000 may be a shortened year",
        "pit,age1,age2\na,3000,3100\nb,2700,2750\n": "do not say how they make a date",
        "pit,year,month\na,2021,3\nb,2021,7\n": "do not say how they make a date",
        "pit,date,error+,error-\na,900,3,4\nb,800,5,6\n": "do not say how they make a date",
        "pit,depth,date\na,90,2021-03-04\nb,55,2021-07-01\n": "most cells of 'date' are no dates",
        "pit,lab no\na,1234\nb,1235\n": "its name is not that of a date",
        "pit,age (ka),error (yr)\na,12,100\nb,9,50\n": "must have the same unit",
        "pit,age BP,error (%)\na,900,4\nb,800,5\n": "relative error",
        "pit,century BC\na,5\nb,4\n": "does not hold years",
        "pit,years before 1990\na,5\nb,4\n": "counts from an unknown year",
        "pit,calibrated C14 date\na,900\nb,800\n": "may be BP, BC or AD",
        "pit,from BP,to ka\na,9000,8\nb,800,0.7\n": "is no range of dates",
    }.items(),
)
def test_files_of_dates(text, expected, tmp_path):
    (path := tmp_path / "dates.csv").write_text(text, encoding="utf-8")
    if isinstance(expected, str):
        with pytest.raises(pq.InputError, match=expected):
            read_dates(str(path), {"a", "b"})
    else:
        dates = read_dates(str(path), {"a", "b"})[0]
        assert list(dates) == ["a", "b"]
        assert list(map(parse_date, dates.values())) == [Date(*own) for own in expected]


@pytest.mark.parametrize(
    ("text", "date", "note"),
    [
        ("pit,from BC,to AD\na,50,20", "50 BC to AD 20", ""),
        ("pit,from,era,to,era\na,50,BC,20,AD", "50 BC to AD 20", ""),
        ("pit,from,to\na,300,250 BC", "300 BC to 250 BC", ""),
        ("pit,from BP,to BP\na,3000,40", "3000 BP to 40 BP", ""),
        ("pit,era,year\na,BC,300", "300 BC", ""),
        ("pit,age,error,unit\na,3000,±40,cal yr BP", "3000 ± 40 BP", ""),
        ("pit,age,error\n,BP,2σ\na,3000,40", "3000 ± 20 BP", ""),
        ("pit,C14Age,C14SD\n,-,-\na,3000,40", "3000 ± 40 BP", ""),
        ("C14SD,C14Age,pit\n40,3000,a", "3000 ± 40 BP", ""),
        ("pit,C14Age,lab error\na,3000,40", "3000 ± 40 BP", ""),
        ("pit,age BP,2SD\na,3000,40", "3000 ± 20 BP", ""),
        ("pit,age BP,error 95%\na,3000,49", "3000 ± 25 BP", ""),
        ("pit,Years Before Present\na,3000", "3000 BP", ""),
        ("pit,years before 1950\na,3000", "3000 BP", ""),
        ("pit,ky BP\na,3", "3 ka", ""),
        ("pit,million years ago\na,3", "3 Ma", ""),
        ("pit,Jahr v. Chr.\na,300", "300 BC", ""),
        ("pit,terminus post quem\na,1200", "after 1200", ""),
        ("pit,minimum age BP\na,3000", "before 3000 BP", ""),
        ("pit,max temperature\na,30", "30", ""),
        ("pit,min BP,max BP\na,3000,", "before 3000 BP", "taken as open"),
        ("pit,from,to\na,300,250", "250 to 300", "runs downwards"),
        ("pit,date,precision\na,1200,30", "1200", "precision are taken to be no part"),
        ("pit,date\na,20210315", "20210315", "look like YYYYMM"),
    ],
)
def test_a_file_is_read_as_its_header_says_and_each_assumption_is_noted(text, date, note, tmp_path):
    (path := tmp_path / "dates.csv").write_text(f"{text}\n", encoding="utf-8")
    dates, summary, source = read_dates(str(path), {"a"})
    assert dates == {"a": date}
    assert summary.endswith(f"that of a is {date}.")
    assert [note in str(own) for own in source.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    "header",
    [
        "C14Age,C14SD",
        "c14age,c14std",
        "CRA,SE",
        "AgeBP,stdev",
        "yrBP,1σ",
        "YBP,+/-",
        "14C_age,error",
        "BP,sd",
        "radiocarbon_date,sigma",
        "agebp,uncertainty",
        "cal_yr_B.P.,s.d.",
        "RCYBP,std",
        "C14BP,C14STD",
    ],
)
def test_the_usual_names_of_radiocarbon_tables(header, tmp_path):
    (path := tmp_path / "dates.csv").write_text(f"pit,{header}\na,3000,40\n", encoding="utf-8")
    assert read_dates(str(path), {"a"}).by_label == {"a": "3000 ± 40 BP"}
    path.write_text("pit,depth,age BP,2σ\na,7,3000,40\n", encoding="utf-8")
    assert read_dates(str(path), {"a"}).by_label == {"a": "3000 ± 20 BP"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "first"),
    [("y", "1200"), ("3", "1200"), ("x,y", "90 to 1200"), ("y+-x", "1200 ± 90")],
)
def test_the_user_can_name_the_columns(tmp_path, monkeypatch, capsys, columns, first):
    monkeypatch.chdir(tmp_path)
    Path("dates.csv").write_text("pit,x,y\nIIA,90,1200\nIIC,40,1400\n")
    line = ["seriate", "example:robinson_1951_percentages", "--dates", "dates.csv"]
    assert main(line) == 2
    assert "--date-columns x,y for a range" in capsys.readouterr().err
    assert main([*line, "--date-columns", columns, "-o", "years.svg"]) == 0
    assert f"that of IIA is {first}." in capsys.readouterr().err
    assert main([*line, "--date-columns", "z"]) == 2


@pytest.mark.slow
def test_the_command_gives_years_and_keeps_bp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = [f"pit{k}" for k in range(len(TABLE))]
    pq.write(pq.Matrix(TABLE, names, columns=[f"t{k}" for k in range(TABLE.shape[1])]), "finds.csv")
    Path("dates.csv").write_text(
        "".join(f"pit{k},{1950 - year:g} BP\n" for k, year in SOME.items())
    )
    assert main(["seriate", "finds.csv", "--dates", "dates.csv", "-o", "years.csv"]) == 0
    out, err = capsys.readouterr()
    assert "nothing is calibrated" in err
    assert out == Path("years.csv").read_text()
    frame, expected = pd.read_csv("years.csv"), pq.seriate(TABLE, dates=SOME)
    assert frame["label"].tolist() == [names[k] for k in expected.order]
    assert frame["date"].tolist() == pytest.approx(1950 - expected.dates[expected.order])
    assert (frame["date_low"] <= frame["date_high"]).all()
    assert main(["stability", "finds.csv", "--dates", "dates.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["dates"] == frame["date"].tolist()


def test_years_bc_are_written_as_numbers_and_labels_stay_text(tmp_path):
    table = pq.Matrix(TABLE, labels=[f"-x{i}" for i in range(len(TABLE))])
    result = pq.seriate(table, dates={f"-x{i}": year - 2000 for i, year in SOME.items()})
    pq.write(result, tmp_path / "years.csv")
    written = pd.read_csv(tmp_path / "years.csv")
    assert written["date"].tolist() == result.dates[result.order].tolist()
    assert written["date"].max() < 0
    assert written["label"].str.startswith("'-x").all()
