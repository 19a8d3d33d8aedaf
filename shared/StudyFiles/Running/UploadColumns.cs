using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>
/// Gathers the policies' columns that a study uses, and whether it needs them as levels, numbers or ages.
/// </summary>
public sealed class UploadColumns
{
    private readonly List<string> _levels = [];
    private readonly List<string> _numbers = [];
    private readonly List<string> _ages = [];

    // The numbers and ages that some use cannot do without.
    private readonly HashSet<string> _required = new(Level.Equality);

    private enum Gaps
    {
        Refused,
        Kept,
    }

    public static UploadHeader HeaderOf(StudySpec spec)
    {
        var columns = new UploadColumns();
        foreach (var factor in spec.Factors)
            columns.AddFactor(factor, GapsOf(factor));
        var parents = spec.Factors.Select(factor => factor.Parent.Trim());
        foreach (string parent in parents.Except(spec.Factors.Select(factor => factor.Column.Trim()), Level.Equality))
            AddOnce(columns._levels, parent);
        columns.AddSplits(spec);
        columns.AddNumber(spec.Tariff?.Coefficient?.Column, Gaps.Refused);

        // A gap in a column that no price rests on must not remove its row.
        foreach (var factor in spec.Protected)
            columns.AddFactor(factor, Gaps.Kept);
        foreach (var factor in DemandFactorsOfPolicies(spec))
            columns.AddFactor(factor, Gaps.Kept);

        var header = new UploadHeader
        {
            Spec = spec.Portfolio,
            LevelColumns = { columns._levels },
            NumberColumns = { columns._numbers },
            AgeColumns = { columns._ages },
            IncompleteColumns = { columns._numbers.Concat(columns._ages).Except(columns._required, Level.Equality) },
            Temporary = true,
            MonitoredTariffId = spec.Monitoring?.TariffId ?? "",
        };
        if (spec.Monitoring?.Tariff is { } monitored)
            MonitoredColumns.AddTo(header, monitored);
        if (spec.RateBook is { } book)
            RateBookColumns.AddTo(header, book, spec.Factors);
        AddChecked(header, spec.Tariff?.Models ?? []);
        return header;
    }

    /// <summary>The upload of a study's table of offers.</summary>
    public static UploadHeader OfOffers(StudySpec spec)
    {
        static IEnumerable<string> Named(params string?[] names) => names.OfType<string>().Where(own => own.Length > 0);

        var demand = spec.CompletedDemand();
        var columns = new UploadColumns();
        foreach (var factor in demand.Factors.Concat(demand.Controls))
            columns.AddFactor(factor, GapsOf(factor));
        columns.AddNumber(demand.Cost, Gaps.Refused);
        IEnumerable<string> optimised = spec.OptimisesPortfolio() ? [] : demand.Optimise?.By ?? [];
        foreach (string column in optimised.Except(columns._numbers, Level.Equality))
            AddOnce(columns._levels, column);

        return new UploadHeader
        {
            Spec = new()
            {
                Policies = new() { File = demand.File, Format = demand.Format },
            },
            Offers = new()
            {
                Flags = { Named(demand.Lapsed, demand.Converted, demand.Randomised) },
                Prices = { Named(demand.Offered, demand.Previous, demand.Market, demand.Optimise?.Ceiling) },
            },
            LevelColumns = { columns._levels },
            NumberColumns = { columns._numbers },
            AgeColumns = { RatedAges(spec, demand) },
            IncompleteColumns = { columns._numbers.Except(columns._required, Level.Equality) },
            Temporary = true,
        };
    }

    /// <summary>The offers' columns that the policies hold as dates, and that the study rates as ages.</summary>
    private static IEnumerable<string> RatedAges(StudySpec spec, DemandSettings demand)
    {
        var columns = demand.Factors.Select(factor => factor.Column);
        return columns.Where(column => spec.RatingFactor(column) is { Age: true });
    }

    private static Gaps GapsOf(Factor factor) =>
        factor.Missing == Missing.OwnLevel || factor.MissingCodes.Count > 0 ? Gaps.Kept : Gaps.Refused;

    /// <summary>Those on which the policies are scored for lapses, except the ages that rating already reads.</summary>
    private static IEnumerable<Factor> DemandFactorsOfPolicies(StudySpec spec)
    {
        var policies = spec.Portfolio?.Policies ?? new();
        bool hasPremiums =
            policies.Premium.Length > 0
            || policies.Covers.Any(cover => cover.Premium.Length > 0 || cover.PremiumColumns.Count > 0)
            || spec.RateBook?.Current is not null;
        bool scoresPolicies = spec.ReviewsLapses() || spec.OptimisesPortfolio();
        if (!hasPremiums || !scoresPolicies)
            return [];
        return spec.CompletedDemand().Factors.Where(factor => spec.RatingFactor(factor.Column) is not { Age: true });
    }

    /// <summary>
    /// The columns on which models set actual against expected. One that is there as a number stays so.
    /// </summary>
    private static void AddChecked(UploadHeader header, IEnumerable<Model> models)
    {
        var named = models.SelectMany(model => model.ActualAgainstExpected).Where(column => column.Length > 0);
        string[] kept = [.. header.LevelColumns, .. header.NumberColumns, .. header.AgeColumns];
        header.LevelColumns.Add(named.Except(kept, Level.Equality));
    }

    private static void AddOnce(List<string> columns, string? column)
    {
        if (!string.IsNullOrEmpty(column) && !columns.Contains(column, Level.Equality))
            columns.Add(column);
    }

    private void AddFactor(Factor factor, Gaps gaps)
    {
        if (factor.Age)
            AddNumber(factor.Column, gaps, _ages);
        else if (factor.TakesNumber())
            AddNumber(factor.Column, gaps);
        else
            AddOnce(_levels, factor.Column);

        // A place needs the coordinates of only some of its rows.
        AddNumber(factor.Location?.Latitude, Gaps.Kept);
        AddNumber(factor.Location?.Longitude, Gaps.Kept);
    }

    private void AddNumber(string? column, Gaps gaps, List<string>? kind = null)
    {
        AddOnce(kind ?? _numbers, column);
        if (column is not null && gaps == Gaps.Refused)
            _required.Add(column);
    }

    /// <summary>The columns by whose levels the study splits the portfolio.</summary>
    private void AddSplits(StudySpec spec)
    {
        // A banded factor splits it by its bands, so its column is not needed as levels too.
        var banded = spec.Factors.Where(factor => factor.Breaks.Count > 0).Select(factor => factor.Column);
        IEnumerable<string?> splits = [.. spec.LargeLosses?.Inliers?.Classes ?? [], spec.Frequency?.SegmentBy];
        foreach (string? column in splits.Except(banded, Level.Equality))
            AddOnce(_levels, column);

        if (spec.Experience?.Credibility is { File.Length: 0, Observations.Count: 0 } onPortfolio)
        {
            AddOnce(_levels, onPortfolio.Group);
            AddOnce(_levels, onPortfolio.Parent);
        }
    }
}
