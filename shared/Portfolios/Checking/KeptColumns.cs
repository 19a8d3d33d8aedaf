using System.Runtime.CompilerServices;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The policy columns that the portfolio keeps for factors and segments: as levels, as numbers or as both.
/// </summary>
internal sealed class KeptColumns(CheckedTable table, UploadHeader header, Calculation calculation)
{
    private readonly List<Kept> _kept = [];
    private int _asked;

    /// <summary>Some row lacks a number of one of these columns, and that is not allowed for.</summary>
    public bool LackNumbers { get; private set; }

    /// <summary>The columns that an upload asks for by name. They come first in the portfolio.</summary>
    public static string[] Asked(UploadHeader header)
    {
        string[] asCells = [.. header.LevelColumns.Concat(header.NumberColumns).Distinct(Level.Equality)];
        string? both = header.AgeColumns.Intersect(asCells, Level.Equality).FirstOrDefault();
        Require.That(both is null, "age_columns", $"column '{both}' cannot be used both as an age and as it stands");
        string? stray = header
            .IncompleteColumns.Except(header.NumberColumns.Concat(header.AgeColumns), Level.Equality)
            .FirstOrDefault();
        Require.That(
            stray is null,
            "incomplete_columns",
            $"'{stray}' is among neither the number_columns nor the age_columns"
        );
        return [.. asCells, .. header.AgeColumns.Distinct(Level.Equality)];
    }

    /// <param name="ages">Null if the rows do not say when their cover starts.</param>
    public void ReadAsked(Ages? ages)
    {
        foreach (string name in Asked(header))
        {
            bool IsIn(IEnumerable<string> names) => names.Contains(name, Level.Equality);
            var kept = IsIn(header.AgeColumns)
                ? ReadAges(name, ages)
                : table.Read(() => Read(name, IsIn(header.LevelColumns), IsIn(header.NumberColumns)), name);
            _kept.Add(kept);
            if (kept.Numbers is not null && !IsIn(header.IncompleteColumns))
            {
                LackNumbers |= Array.Exists(kept.Numbers, double.IsNaN);
                table.MarkMissing(kept.Cells, kept.Numbers);
            }
        }

        _asked = _kept.Count;
    }

    /// <summary>Keeps columns that nobody asked for, in whichever form they can be read without a decision.</summary>
    public void ReadOthers(IEnumerable<TextColumn> columns)
    {
        foreach (var column in columns)
        {
            string[]? levels =
                column.Distinct <= calculation.Limits.Levels ? table.Raw.Levels(column, calculation) : null;
            double[]? numbers = NumbersIfPlain(column);
            if (levels is not null || numbers is not null)
                _kept.Add(new Kept(column.Name, column, levels, numbers));
        }
    }

    /// <summary>In how many of the columns asked for two rows agree.</summary>
    public int CellsInCommon(int row, int other) =>
        _kept.Take(_asked).Count(kept => kept.Cells.Codes[row] == kept.Cells.Codes[other]);

    /// <summary>The columns on the rows used, with only the cells that those rows hold, in natural order.</summary>
    public Column[] On(UsedRows used)
    {
        var columns = new Column[_kept.Count];
        calculation.For(columns.Length, index => columns[index] = _kept[index].On(used));
        return columns;
    }

    private Kept Read(string name, bool asLevels, bool asNumbers)
    {
        var column = table.Raw[name];
        if (asLevels && column.Distinct > calculation.Limits.Levels)
        {
            string excess =
                $"{table.Raw.Name}: column '{column.Name}' has more levels ({column.Distinct:N0}; "
                + "if it is a number, give it breaks or a transform)";
            throw Limits.Exceeded("", excess, calculation.Limits.Levels, nameof(Limits.Levels));
        }

        return new Kept(
            name,
            column,
            asLevels ? table.Raw.Levels(column, calculation) : null,
            asNumbers ? table.Raw.Numbers(column) : null
        );
    }

    private Kept ReadAges(string name, Ages? ages)
    {
        Require.That(
            ages is not null,
            "policies.start_date",
            $"is needed, or a period of the calendar, to take an age from column '{name}'"
        );
        var cells = ages.Of(name);
        return new Kept(name, cells, Levels: null, table.Raw.Numbers(cells));
    }

    private double[]? NumbersIfPlain(TextColumn column)
    {
        try
        {
            double[] numbers = table.Raw.Numbers(column);
            return Array.Exists(numbers, double.IsNaN) ? null : numbers;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>A column with its distinct cells read, by code.</summary>
    private sealed record Kept(string Name, TextColumn Cells, string[]? Levels, double[]? Numbers)
    {
        public Column On(UsedRows used)
        {
            var codes = used.Of(Cells.Codes);
            bool[] isPresent = Present(codes);
            var present = Enumerable.Range(0, Cells.Distinct).Where(code => isPresent[code]);

            // Missing numbers come last.
            var ordered = Levels is null
                ? present.OrderBy(code => double.IsNaN(Numbers![code]) ? double.PositiveInfinity : Numbers[code])
                : present.OrderBy(code => Levels[code], Level.Order);
            List<int> distinct = [];
            var newCodeOf = new int[Cells.Distinct];
            foreach (int code in ordered)
            {
                if (distinct.Count == 0 || !AreSame(code, distinct[^1]))
                    distinct.Add(code);
                newCodeOf[code] = distinct.Count - 1;
            }

            T[]? OfDistinct<T>(T[]? byCode) => byCode is null ? null : [.. distinct.Select(code => byCode[code])];
            return Column.Of(Name, codes.Recoded(newCodeOf), OfDistinct(Levels), OfDistinct(Numbers));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private bool[] Present(RowCodes codes)
        {
            var isPresent = new bool[Cells.Distinct];
            for (int row = 0; row < codes.Count; row++)
                isPresent[codes[row]] = true;
            return isPresent;
        }

        private bool AreSame(int code, int other) =>
            Levels is null ? Numbers![code].Equals(Numbers[other]) : Levels[code] == Levels[other];
    }
}
