namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Where a study's triangles come from, and how they are developed.</summary>
/// <param name="Given">Null for those of the portfolio's ledger.</param>
/// <param name="FirstValuation">Of a ledger; empty if it is not given.</param>
internal sealed record TriangleSettings(Triangle[]? Given, string FirstValuation, ReservingSettings Reserving);

/// <summary>A study's triangles beside its portfolio, which gives them premiums and takes their factors.</summary>
internal sealed class PortfolioTriangles
{
    /// <summary>Where the oldest origin still grows by more than this, development has not ended.</summary>
    private const double HighestLastFactor = 1.02;

    private readonly PricingBasis _basis;
    private readonly Triangle[] _triangles;
    private readonly LedgerOrigins? _ledgerOrigins;
    private readonly ReservingSettings _settings;
    private readonly bool _hasOwnPremiums;

    /// <param name="basis">As recorded, with its premiums on-levelled.</param>
    /// <param name="yearlyTrend">Of a peril's cost per policy-year, as a factor; an empty name stands for all.</param>
    /// <exception cref="InputException">The settings do not suit the portfolio.</exception>
    public PortfolioTriangles(
        PricingBasis basis,
        TriangleSettings settings,
        Func<string, double> yearlyTrend,
        Calculation calculation
    )
    {
        _basis = basis;
        var measure = settings.Reserving.Measure;
        if (settings.Given is { } given)
        {
            _triangles = given;
        }
        else
        {
            var ledger = new LedgerTriangles(basis, settings.FirstValuation, calculation);
            _ledgerOrigins = ledger.Origins;
            _triangles = ledger.Build();
            measure = measure == TriangleMeasure.Unspecified ? ledger.AmountMeasures[^1] : measure;
            Require.That(
                ledger.AmountMeasures.Contains(measure),
                "develop",
                "must be paid, or incurred where the ledger has a reserve or a reserve_change from its start"
            );
        }

        _hasOwnPremiums = settings.Reserving.Expected.Volumes.Count > 0;
        var expected = _hasOwnPremiums ? settings.Reserving.Expected : WithVolumes(settings.Reserving.Expected);
        double Trend(string peril, string origin) => Math.Pow(yearlyTrend(peril), TimeOf(Origins[^1]) - TimeOf(origin));
        _settings = settings.Reserving with { Measure = measure, Expected = expected with { Trend = Trend } };
        Ladder = ChainLadder.Of(_triangles, _settings, calculation);
        if (!IsLedger)
            return;
        WarnOfTails(calculation);
        NoteUnevenYears(calculation);
    }

    /// <summary>By the method and the measure chosen.</summary>
    public ChainLadder Ladder { get; }

    /// <summary>Its factors are for the claims of the exposure earned, even in a period that is cut short.</summary>
    public bool IsLedger => _ledgerOrigins is not null;

    private string[] Origins =>
        field ??= _ledgerOrigins?.Labels
            ??
            [
                .. _triangles
                    .SelectMany(triangle => triangle.Rows)
                    .Select(row => row.Origin)
                    .Distinct()
                    .Order(Level.Order),
            ];

    /// <summary>The ladder, with what the portfolio would cost under each of its methods.</summary>
    /// <param name="costBy">The portfolio's projected cost, with the triangles developed in some way.</param>
    public ChainLadder Compared(Func<ChainLadder, double> costBy)
    {
        MethodOutcome? Costed(MethodOutcome outcome)
        {
            var judgement =
                outcome.Measure == _settings.Measure ? _settings.Judgement : _settings.Judgement.For(outcome.Measure);
            var settings = _settings with { Method = outcome.Method, Measure = outcome.Measure, Judgement = judgement };
            try
            {
                return outcome with { ProjectedCost = costBy(ChainLadder.Of(_triangles, settings, new Calculation())) };
            }
            catch (InputException) when (!outcome.Selected)
            {
                // A method that would be refused, as on premiums of another book, is no alternative.
                return null;
            }
        }

        return Ladder with
        {
            Methods = [.. Ladder.Methods.Select(Costed).OfType<MethodOutcome>()],
        };
    }

    /// <param name="perils">The places of those that the triangles are to develop.</param>
    /// <returns>For each, by period; null where the triangles say nothing.</returns>
    public Development?[][] DevelopmentOf(int[] perils, ChainLadder ladder, Calculation calculation)
    {
        var ofLedger = _ledgerOrigins is null ? null : new LedgerDevelopment(_basis, _ledgerOrigins);
        Development?[][] onPayments = ofLedger is null
            ? new GivenDevelopment(_basis, ladder, _hasOwnPremiums, calculation).Of(perils)
            : Array.ConvertAll(perils, peril => ofLedger.Of(peril, ladder).Cast<Development?>().ToArray());
        return [.. perils.Zip(onPayments, (peril, byPeriod) => GroundUpDevelopment.Of(_basis, peril, byPeriod))];
    }

    /// <summary>By a loss's age in whole months; empty unless the triangles are a ledger's.</summary>
    public double[] SharesReported(int peril) =>
        _ledgerOrigins is null ? [] : new LedgerDevelopment(_basis, _ledgerOrigins).SharesReported(peril);

    private ExpectedLosses WithVolumes(ExpectedLosses expected)
    {
        var volumes = _ledgerOrigins is null
            ? PortfolioVolumes.OfPeriods(_basis, Origins)
            : PortfolioVolumes.OfYears(_basis, _ledgerOrigins);
        return expected with { Volumes = volumes.All(), ArePremiums = volumes.ArePremiums };
    }

    /// <summary>
    /// The middle of an origin, in years. Origins whose labels place none are taken to be a year apart.
    /// </summary>
    private double TimeOf(string origin)
    {
        int place = Array.IndexOf(Origins, origin);
        if (_ledgerOrigins is not null)
        {
            var days = _ledgerOrigins.Days[place];
            var observed = days.Within(_basis.Timeline.Window ?? days) is { Days: > 0 } part ? part : days;
            return (observed.Start + observed.End) / 2;
        }

        static PeriodText Parse(string label) =>
            int.TryParse(label, out int whole) ? PeriodText.OfNumber(whole) : PeriodText.OfLabel(label);
        var withoutCentury = TwoDigitYears.SchemeOf(Array.ConvertAll(Origins, Parse), other: null);
        var period = TwoDigitYears.Read(Parse(origin), withoutCentury);
        if (period.AsBound(preferred: null) is var (scheme, number))
            return (scheme.FirstMonth(number) + scheme.Months / 2.0) / PeriodScheme.MonthsInYear;
        return period.Number ?? place;
    }

    /// <summary>Gives the plain chain ladder's figure too, since an actuary will reconcile with that.</summary>
    private void NoteUnevenYears(Calculation calculation)
    {
        const double LeastDifference = 1e-6;
        if (_triangles.All(triangle => triangle.ByMonth is null))
            return;
        static Triangle Plain(Triangle triangle) =>
            triangle with
            {
                ByMonth = null,
                SamePart = triangle.SamePart is { } samePart ? Plain(samePart) : null,
            };

        double plain = ChainLadder.Of([.. _triangles.Select(Plain)], _settings, calculation.Aside()).Ultimate;
        if (Math.Abs(plain - Ladder.Ultimate) > LeastDifference * plain)
            calculation.Warn(
                "factors_by_month_of_loss",
                "The losses fall later in some accident years than in others, as when a book opens, grows or shrinks. "
                    + "Each year is therefore developed by the earlier years' losses, weighted to its own months of "
                    + $"loss. The ultimate losses are {Ladder.Ultimate:N0}, where the average factors shown would give "
                    + $"{plain:N0}. A factor that you select is used as it is."
            );
    }

    private void WarnOfTails(Calculation calculation)
    {
        static bool IsUnfinished(DevelopedTriangle triangle) =>
            triangle.TailFactor == 1 && triangle.Steps[^1].Factor > HighestLastFactor;

        foreach (var triangle in Ladder.Used.Where(IsUnfinished))
        {
            string claims = triangle.Peril.Length > 0 ? $"{triangle.Peril} claims" : "claims";
            calculation.Warn(
                "development_unfinished",
                $"The oldest {claims} of the ledger still grew by {100 * (triangle.Steps[^1].Factor - 1):F0}% in their "
                    + "last year, and nothing is added for the years after it, so their cost is probably too low. "
                    + "Give a tail_factor, or a longer ledger."
            );
        }
    }
}
