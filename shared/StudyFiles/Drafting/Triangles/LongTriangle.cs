using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Finds a triangle that has a row for each origin and age, or for each origin and valuation.</summary>
internal sealed class LongTriangle(TableProfile table)
{
    private const int FewestOrigins = 3;
    private const int MostOriginsOrAges = 1_000;
    private const int FewestCells = 4;
    private const double LeastRowsPerCell = 1.2;
    private const double LeastShareFilled = 0.6;

    // In a table of more columns, two of them may well make a triangle's shape by chance, so they need names too.
    private const int MostUnnamedColumns = 6;

    private readonly ColumnProfile[] _columns = Array.FindAll(table.Free, column => !Identifiers.IsRowNumber(column));

    /// <returns>Null unless an origin and a time key the rows, with at most one more column.</returns>
    public static TriangleRoles? Find(TableProfile table) => new LongTriangle(table).Find();

    /// <summary>Whether no origin is much older than the one before, and the last few are each younger.</summary>
    /// <param name="ages">The age that each origin has reached, from the first.</param>
    public static bool Narrows(double[] ages)
    {
        var steps = ages.Zip(ages.Skip(1)).ToArray();
        int falls = steps.Count(step => step.Second < step.First);
        int rises = steps.Count(step => step.Second > step.First);
        return ages.Length >= FewestOrigins
            && falls >= FewestOrigins - 1
            && falls > 3 * rises
            && ages[^1] == ages.Min();
    }

    /// <summary>Orders the codes of a column of origins or valuations.</summary>
    public static Comparer<int> TimeOrder(ColumnProfile column)
    {
        double Time(int code) =>
            column.Kind == ColumnKind.Text
            && PeriodCells.Parse(column.TextOfCode(code)).AsBound(null) is var (scheme, number)
                ? scheme.FirstMonth(number)
                : column.ValueOfCode(code);
        double[] times = [.. column.Codes.Select(Time)];
        return times.Any(double.IsNaN)
            ? Comparer<int>.Create(
                (left, right) => Level.Order.Compare(column.TextOfCode(left), column.TextOfCode(right))
            )
            : Comparer<int>.Create((left, right) => times[left].CompareTo(times[right]));
    }

    private static bool HoldsTimes(ColumnProfile column) =>
        column.IsDate || PeriodFinder.HoldsPeriods(column) || PeriodCells.AreAllLabels(column.Cells);

    private TriangleRoles? Find()
    {
        var sides = Array.FindAll(_columns, column =>
            column.Distinct is >= FewestOrigins and <= MostOriginsOrAges
            && column.Distinct < table.Rows
            && !column.IsNamed(Names.Id)
            && !column.IsNamed(Names.ClaimId)
        );
        var shapes =
            from origin in sides
            where _columns.Length <= MostUnnamedColumns || origin.IsNamed(Names.Origin)
            from time in sides
            where time != origin
            let shape = ShapeOf(origin, time)
            where shape is not null
            // A full triangle has the same shape either way round, so only years and names tell its sides apart.
            orderby HoldsTimes(origin) descending, origin.IsNamed(
                Names.Origin
            ) descending, shape.IsByValuation, time.IsNamed(Names.Development) descending
            select shape;
        return shapes.FirstOrDefault() is { } best ? RolesOf(best) : null;
    }

    private Shape? ShapeOf(ColumnProfile origin, ColumnProfile time)
    {
        bool isNamed = time.IsNamed(Names.Valuation);
        if (_columns.Length > MostUnnamedColumns && !isNamed && !time.IsNamed(Names.Development))
            return null;
        double[]? ages = AgesByValuation(origin, time, isNamed);
        bool isByValuation = ages is not null;
        if (ages is null && time.IsNumber && !HoldsTimes(time))
            ages = time.ByRow();
        if (ages is null && time.IsNamed(Names.Development) && TriangleTimes.AgesInWords(time.Cells) is { } inWords)
            ages = time.Cells.ByRow(inWords);
        if (ages is null)
            return null;

        // A square has blanks or zeros where the future is, or is known in full.
        var amount = AmountsBeside(origin, time).FirstOrDefault();
        if (amount is null)
            return null;
        int[] filled = [.. Enumerable.Range(0, table.Rows).Where(row => amount.OrZero(row) != 0)];
        double[] reached =
        [
            .. filled
                .GroupBy(origin.Code)
                .OrderBy(own => own.Key, TimeOrder(origin))
                .Select(own => own.Max(row => ages[row])),
        ];
        if (!Narrows(reached) && !(isNamed && HoldsTimes(origin) && !origin.IsNamed(Names.Valuation)))
            return null;

        // From its first age to its last, an origin has nearly every age, unless little is paid.
        double[] allAges = [.. ages.Distinct().Order()];
        int spanned = Enumerable
            .Range(0, table.Rows)
            .GroupBy(origin.Code, row => Array.BinarySearch(allAges, ages[row]))
            .Sum(own => own.Max() - own.Min() + 1);
        int cells = table.Combinations(origin, time);
        if (cells < LeastShareFilled * spanned && !isNamed)
            return null;
        if (cells == table.Rows)
            return new Shape(origin, time, isByValuation, ages, Part: null);

        // Triangles share most of their cells. A few rows that do are strays in a list of something else.
        if (table.Rows < LeastRowsPerCell * cells)
            return null;
        var part = _columns
            .Where(column =>
                column != origin && column != time && column != amount && column.Distinct * FewestCells <= table.Rows
            )
            .Where(column => table.Combinations(origin, time, column) == table.Rows)
            .MaxBy(column => (!column.IsNumber, -column.Distinct));
        return part is null ? null : new Shape(origin, time, isByValuation, ages, part);
    }

    /// <returns>Each row's age, if the column holds times of which none is before its origin; else null.</returns>
    private double[]? AgesByValuation(ColumnProfile origin, ColumnProfile time, bool isNamed)
    {
        bool areNumbered = origin.IsWhole && time.IsWhole && !HoldsTimes(origin) && !HoldsTimes(time);
        if (!(HoldsTimes(origin) && HoldsTimes(time)) && !(areNumbered && isNamed))
            return null;
        try
        {
            var origins = TriangleTimes.OfPeriods(table.Raw, origin.Cells, new Calculation());
            var valuations = TriangleTimes.OfValuations(table.Raw, time.Cells, new Calculation());
            double[] ages =
            [
                .. Enumerable
                    .Range(0, table.Rows)
                    .Select(row => origins.AgeOf(origin.Code(row), valuations, time.Code(row))),
            ];
            var amount = AmountsBeside(origin, time).FirstOrDefault();
            bool areSingleLosses = origins.Labels.Distinct().Count() < origin.Distinct;
            return !areSingleLosses && ages.Index().All(row => row.Item > 0 || amount?.OrZero(row.Index) == 0)
                ? ages
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The columns that could be the amounts, the likeliest first.</summary>
    private ColumnProfile[] AmountsBeside(ColumnProfile origin, ColumnProfile time) =>
        [
            .. _columns
                .Where(column =>
                    column.IsNumber && column.Sum > 0 && column != origin && column != time && !HoldsTimes(column)
                )
                .Where(column =>
                    !column.IsNamed(Names.Premium) && !column.IsNamed(Names.Exposure) && !column.IsNamed(Names.Id)
                )
                .OrderByDescending(column =>
                    (ClaimColumns.IsNamedAsCost(column), ClaimColumns.WholenessOf(column), column.Distinct)
                ),
        ];

    private TriangleRoles? RolesOf(Shape shape)
    {
        var (origin, time, isByValuation, ages, part) = shape;

        // Cells of policies have an exposure each, and a triangle at most one for each origin.
        var exposure = Array.Find(_columns, column => column.IsNamed(Names.Exposure))
            ?? ExposureFinder.FindByLooks(table);
        if (
            exposure is not null
            && exposure != time
            && table.Combinations(origin, part, exposure) > table.Combinations(origin, part)
        )
            return null;
        if (part is not null && ClaimColumns.IsClaimNumber(part))
            return null;

        var amounts = AmountsBeside(origin, time);
        ColumnProfile[] byPeril =
        [
            .. _columns
                .Intersect(amounts)
                .Where(column => column.IsNamed(Names.PerilLevel) && !column.IsNamed(Names.Count)),
        ];
        if (byPeril.DistinctBy(ClaimColumns.WholenessOf).Count() > 1)
            byPeril = Array.FindAll(byPeril, column =>
                ClaimColumns.WholenessOf(column) == byPeril.Max(ClaimColumns.WholenessOf)
            );
        var amount = amounts[0];
        var histories = Enumerable
            .Range(0, table.Rows)
            .Where(row => double.IsFinite(amount[row]))
            .OrderBy(row => ages[row])
            .GroupBy(row => (origin.Code(row), part?.Code(row)), row => amount[row]);
        var (isCumulative, form) = TriangleRoles.FormOf(amount, histories.Select(history => history.ToArray()));

        bool areSidesClear = HoldsTimes(origin) || time.IsNamed(Names.Development) || isByValuation;
        var rival = amounts
            .Skip(1)
            .FirstOrDefault(other =>
                other != part && ClaimColumns.IsNamedAsCost(other) == ClaimColumns.IsNamedAsCost(amount)
            );
        var ofAmount = rival is null
            ? Verdict.Sure("paid or incurred")
            : Verdict.Unsure($"paid or incurred; or develop {rival.Name}");
        var roles = new TriangleRoles(
            table,
            table.Use(origin, new Verdict($"{origin.Distinct} origins", IsUnsure: !areSidesClear)),
            isCumulative,
            form
        )
        {
            Time = table.Use(
                time,
                Verdict.Sure(
                    isByValuation
                        ? "each age runs from its origin's start to this"
                        : $"from {ages.Min()} to {ages.Max()}"
                )
            ),
            IsByValuation = isByValuation,
            Amounts =
                byPeril.Length > 1 && part is null
                    ? table.Use(
                        byPeril,
                        Verdict.Unsure("a triangle for each peril, under the name that the portfolio gives it")
                    )
                    : table.Use([amount], ofAmount),
        };
        return roles.Completed(part);
    }

    /// <param name="Ages">By row.</param>
    /// <param name="Part">The column that parts several triangles; null for one.</param>
    private sealed record Shape(
        ColumnProfile Origin,
        ColumnProfile Time,
        bool IsByValuation,
        double[] Ages,
        ColumnProfile? Part
    );
}
