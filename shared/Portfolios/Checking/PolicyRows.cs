using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The policies table, read and checked, with all its rows still in place.</summary>
internal sealed class PolicyRows
{
    private readonly (string Name, TextColumn Cells, string[]? Levels, double[]? Numbers)[] _kept;
    private readonly int[] _firstRow = [];
    private readonly int[] _nextRow = [];

    public PolicyRows(TableFile file, UploadHeader header, Calculation calculation)
    {
        var spec = header.Spec.Policies;
        Require.That(
            spec.Perils.Count == 0 || spec.ClaimCount.Length + spec.ClaimAmount.Length == 0,
            "policies.perils",
            "give perils, or claim_count and claim_amount, not both"
        );
        Require.Distinct(spec.Perils.Select(peril => peril.Name), "policies.perils");
        Require.That(spec.Perils.All(peril => peril.Name.Length > 0), "policies.perils", "each needs a name");
        PerilColumns[] perils =
            spec.Perils.Count > 0
                ? [.. spec.Perils]
                :
                [
                    new()
                    {
                        Name = "all",
                        ClaimCount = spec.ClaimCount,
                        ClaimAmount = spec.ClaimAmount,
                    },
                ];
        WantedColumn[] roles =
        [
            .. Exposures.Columns(spec),
            .. perils
                .SelectMany(peril => (string[])[peril.ClaimCount, peril.ClaimAmount])
                .Select(name => new WantedColumn(name, Summed: true)),
            new(spec.Id),
        ];
        string[] asked = [.. header.LevelColumns.Concat(header.NumberColumns).Distinct(Level.Equality)];
        var raw = file.Read(
            new TableRequest(
                PortfolioReader.NameOf(spec.File, "policies"),
                spec.Format ?? new FileFormat(),
                [
                    .. roles
                        .Concat(asked.Append(spec.Period).Select(name => new WantedColumn(name)))
                        .Where(column => column.Name.Length > 0),
                ],
                header.AllColumns
            ),
            calculation
        );
        Require.That(raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");

        Table = new CheckedTable(raw, header.Spec.MissingNumbers);
        Cover = spec.StartDate.Length > 0 ? Cover.Of(raw, spec) : null;
        Exposure = Cover?.Years() ?? Exposures.Years(raw, spec);
        Table.MarkMissing(
            Exposure,
            spec.StartDate.Length > 0 ? $"{spec.StartDate}' or '{spec.EndDate}" : spec.Exposure
        );
        Periods = spec.Period.Length > 0 ? Table.WholeNumbers(spec.Period, "a period") : null;
        Perils =
        [
            .. perils.Select(peril =>
                (
                    peril.Name,
                    peril.ClaimCount.Length > 0
                        ? Table.WholeNumbers(peril.ClaimCount, "a claim count", ofClaims: true)
                        : null,
                    peril.ClaimAmount.Length > 0 ? Table.Amounts(peril.ClaimAmount, ofClaims: true) : null
                )
            ),
        ];
        var others = raw
            .Columns.Except(
                roles.Select(role => role.Name).Concat(asked).Where(name => name.Length > 0).Select(name => raw[name])
            )
            .Where(_ => header.AllColumns);
        _kept =
        [
            .. asked.Select(name =>
                (
                    name,
                    raw[name],
                    header.LevelColumns.Contains(name, Level.Equality) ? Levels(raw[name], calculation) : null,
                    header.NumberColumns.Contains(name, Level.Equality) ? Table.Numbers(raw[name]) : null
                )
            ),
            .. others
                .Select(column =>
                    (
                        column.Name,
                        column,
                        column.Distinct <= calculation.Limits.Levels ? raw.Levels(column, calculation) : null,
                        NumbersIfPlain(column)
                    )
                )
                .Where(column => column.Item3 is not null || column.Item4 is not null),
        ];
        Table.SettleMissing(calculation);
        for (int row = 0; row < Exposure.Length; row++)
        {
            if (Exposure[row] == 0)
                Table.LeaveOut(row, Reason.ZeroExposure);
        }

        if (spec.Id.Length == 0)
            return;

        // Each policy's rows, as a chain in the order of the file.
        (IdCells, Ids) = (raw[spec.Id], new PolicyIds(raw[spec.Id]));
        (_firstRow, _nextRow) = (new int[IdCells.Distinct], new int[raw.Rows]);
        Array.Fill(_firstRow, -1);
        for (int row = raw.Rows - 1; row >= 0; row--)
        {
            if (Ids.PolicyOfCode[IdCells.Codes[row]] is >= 0 and var policy)
                (_nextRow[row], _firstRow[policy]) = (_firstRow[policy], row);
        }
    }

    public CheckedTable Table { get; }

    public double[] Exposure { get; }

    /// <summary>Null without dates.</summary>
    public Cover? Cover { get; }

    public int[]? Periods { get; }

    /// <summary>By row, where the table has such columns.</summary>
    public (string Name, int[]? Counts, double[]? Amounts)[] Perils { get; }

    public TextColumn? IdCells { get; }

    public PolicyIds? Ids { get; }

    /// <summary>The policies that have several rows.</summary>
    public IEnumerable<int> Repeated =>
        Enumerable
            .Range(0, _firstRow.Length)
            .Where(policy => _firstRow[policy] >= 0 && _nextRow[_firstRow[policy]] >= 0);

    public IEnumerable<int> RowsOf(int policy)
    {
        for (int row = _firstRow[policy]; row >= 0; row = _nextRow[row])
            yield return row;
    }

    /// <summary>The policies of some rows, numbered in order of first appearance. A row without an id is a policy of its own.</summary>
    public int[] Number(int[] rows)
    {
        int[] numbers = new int[rows.Length],
            known = new int[_firstRow.Length];
        for (int i = 0, next = 0; i < rows.Length; i++)
        {
            int policy = Ids?.PolicyOfCode[IdCells!.Codes[rows[i]]] ?? -1;
            numbers[i] =
                (
                    policy < 0 ? ++next
                    : known[policy] > 0 ? known[policy]
                    : known[policy] = ++next
                ) - 1;
        }

        return numbers;
    }

    /// <summary>The kept columns on some rows, with only the cells that those rows hold, in natural order.</summary>
    public Column[] Columns(int[] rows, Calculation calculation)
    {
        var columns = new Column[_kept.Length];
        calculation.For(columns.Length, i =>
        {
            var (name, cells, levels, numbers) = _kept[i];
            var source = cells.Codes;
            var recode = new int[cells.Distinct];
            foreach (int row in rows)
                recode[source[row]] = 1;
            var present = Enumerable.Range(0, recode.Length).Where(code => recode[code] == 1);
            List<int> distinct = [];
            foreach (
                int code in levels is null
                    ? present.OrderBy(code => numbers![code])
                    : present.OrderBy(code => levels[code], Level.Order)
            )
            {
                if (
                    distinct.Count == 0
                    || (levels is null ? numbers![code] != numbers[distinct[^1]] : levels[code] != levels[distinct[^1]])
                )
                    distinct.Add(code);
                recode[code] = distinct.Count - 1;
            }

            int[] codes = GC.AllocateUninitializedArray<int>(rows.Length);
            for (int at = 0; at < codes.Length; at++)
                codes[at] = recode[source[rows[at]]];
            columns[i] = new Column(
                name,
                codes,
                levels is null ? null : [.. distinct.Select(code => levels[code])],
                numbers is null ? null : [.. distinct.Select(code => numbers[code])]
            );
        });
        return columns;
    }

    private string[] Levels(TextColumn column, Calculation calculation) =>
        column.Distinct <= calculation.Limits.Levels
            ? Table.Raw.Levels(column, calculation)
            : throw Limits.Exceeded(
                "",
                $"{Table.Raw.Name}: column '{column.Name}' has more levels ({column.Distinct:N0}; if it is a number, give it breaks or a transform)",
                calculation.Limits.Levels,
                nameof(Limits.Levels)
            );

    /// <summary>The numbers of a column that nobody asked for, unless reading them would need a decision.</summary>
    private double[]? NumbersIfPlain(TextColumn column)
    {
        try
        {
            return Table.Raw.Numbers(column) is var numbers && Array.Exists(numbers, double.IsNaN) ? null : numbers;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
