namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A rate book's factor as a tariff stores it, and how the book's sides fall on its stored rows.</summary>
internal sealed class StoredFactor
{
    private readonly bool _ratesMissing;

    public StoredFactor(BookFactor factor, RateBook book)
    {
        BookSide[] sides = [.. book.Sides.Where(side => side.Column == factor.Column)];
        if (!factor.TakesNumber)
        {
            Rated = OfLevels(factor.Column, sides, book);
            return;
        }

        _ratesMissing = factor.StandIn is not null || sides.Any(side => side.Rows.Any(row => row.IsMissing));
        var stored = new Factor(factor.Column)
        {
            Age = factor.Age,
            MissingCodes = factor.MissingCodes,
            Missing = _ratesMissing ? Missing.OwnLevel : Missing.Unspecified,
        };
        double[] bounds = [.. sides.SelectMany(side => side.Bounds).Distinct().Order()];
        if (bounds.Length > 0 && book.Tables.Any(table => BookReader.BandsSlopeBy(table, factor.Column)))
        {
            // A slope can vary only by a factor's own levels, so all its tables share these bands.
            Rated = RatingFactor.Of(stored with { Breaks = bounds }, TableAxis.OfBands(bounds, _ratesMissing).Labels);
            return;
        }

        var transform = Array.Find(sides, side => side.IsSlope)?.Kind switch
        {
            SideKind.PerUnit => Transform.Linear,
            SideKind.Power => Transform.Log,
            _ => Transform.Smooth,
        };
        Rated = RatingFactor.Of(stored with { Transform = transform }, levels: []) with
        {
            MissingStandIn = _ratesMissing ? factor.StandIn ?? 1 : null,
        };
        SlopeLacksStandIn = _ratesMissing && factor.StandIn is null;
    }

    public RatingFactor Rated { get; }

    private bool SlopeLacksStandIn { get; }

    /// <summary>A side's own bounds in a banded table; none where the factor's levels or its slope serve.</summary>
    /// <param name="mustListAll">Numbers beyond its first and last band are refused, so those need no row.</param>
    public double[] BreaksOf(BookSide side, bool mustListAll)
    {
        if (!Rated.Factor.IsNumeric || side.IsSlope)
            return [];
        SideRow[] bands = [.. side.Rows.Where(row => !row.IsMissing)];
        return [.. side.Bounds.Where(bound => !mustListAll || (bound > bands[0].From && bound < bands[^1].Below))];
    }

    /// <summary>For each stored row, the side's row.</summary>
    public int[] RowsOf(BookSide side, bool mustListAll)
    {
        if (side.IsSlope)
            return [0];
        if (side.Kind == SideKind.Levels)
            return [.. Rated.Levels.Select(level => side.RowOf(level))];

        bool hasOwnBreaks = Rated.Factor.IsNumeric;
        var breaks = hasOwnBreaks ? BreaksOf(side, mustListAll) : Rated.Factor.Breaks;
        double lowest = hasOwnBreaks && mustListAll ? side.Rows[0].From : double.NegativeInfinity;
        var numbers = breaks.Prepend(lowest).Concat(_ratesMissing ? [double.NaN] : []);
        return [.. numbers.Select(number => side.RowOf(number))];
    }

    /// <summary>The values that the factor reads, and to which a side that must list all gives no row.</summary>
    public IEnumerable<RuleSide> Unlisted(BookSide side)
    {
        var unlisted = new RuleSide(side.Column);
        if (side.Kind == SideKind.Levels)
        {
            string[] levels = [.. Rated.Levels.Where(level => side.RowOf(level) == BookSide.NoRow)];
            return levels.Select(level => unlisted with { Levels = [level] });
        }

        bool lacksMissing = side.IsSlope
            ? SlopeLacksStandIn
            : _ratesMissing && side.RowOf(double.NaN) == BookSide.NoRow;
        List<RuleSide> gaps = lacksMissing ? [unlisted with { Levels = [TableAxis.MissingLabel] }] : [];
        double reached = double.NegativeInfinity;
        foreach (var band in side.Rows.Where(row => !row.IsMissing))
        {
            if (band.From > reached)
                gaps.Add(RangeOf(side.Column, reached, band.From));
            reached = band.Below;
        }

        if (reached < double.PositiveInfinity)
            gaps.Add(RangeOf(side.Column, reached, double.PositiveInfinity));
        return gaps;
    }

    /// <summary>A mark's one row.</summary>
    public static RuleSide Marked(BookSide side) =>
        side.Rows[0] is { IsMissing: false } band && side.Kind == SideKind.Bands
            ? RangeOf(side.Column, band.From, band.Below)
            : new RuleSide(side.Column) { Levels = side.Rows[0].Members };

    private static RuleSide RangeOf(string column, double from, double below)
    {
        // A rule without either bound would mean the missing number.
        if (!double.IsFinite(from) && !double.IsFinite(below))
            return new RuleSide(column) { From = double.MinValue };

        return new RuleSide(column)
        {
            From = double.IsFinite(from) ? from : null,
            Below = double.IsFinite(below) ? below : null,
        };
    }

    /// <summary>
    /// A factor that only pairs and marks read takes any level, as does one with a row for all others.
    /// </summary>
    private static RatingFactor OfLevels(string column, BookSide[] sides, RateBook book)
    {
        var listed = sides.SelectMany(side => side.Rows).SelectMany(row => row.Members);
        RateTable[] own = [.. book.Tables.Where(table => table.Name == column)];
        bool takesAny = own.Length == 0 || own.Any(table => table.Sides[0].HasOther);
        string[] levels = [.. listed.Where(level => level != BookWords.Other).Distinct(Level.Equality)];
        return takesAny
            ? RatingFactor.Of(new Factor(column) { Fallback = BookWords.Other }, [.. levels, BookWords.Other])
            : RatingFactor.Of(new Factor(column), levels);
    }
}
