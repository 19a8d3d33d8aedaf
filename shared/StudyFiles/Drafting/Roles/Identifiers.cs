namespace Ratewright.StudyFiles;

/// <summary>Tells columns that name rows from columns that describe them.</summary>
internal static class Identifiers
{
    // In fewer rows, a quantity may well have no value twice.
    private const int FewestRows = 30;

    // An id's rows are a policy's periods or vehicles. A level of a factor has many more.
    private const int MostRowsPerId = 20;

    // With fewer values, a factor by which the table is sorted would pass for an id.
    private const int FewestValuesInOrder = 200;
    private const double LeastSerialNumber = 1e6;

    /// <summary>The column counts the rows, one by one.</summary>
    public static bool IsRowNumber(ColumnProfile column)
    {
        if (!column.IsWhole || column.Distinct < column.Rows || column.Rows < 3)
            return false;
        bool countsByOnes = column.Min is 0 or 1 && column.Max - column.Min == column.Rows - 1;
        return IsSorted(column) && (countsByOnes || column.IsNamed(Names.RowNumber));
    }

    /// <summary>
    /// By its name or by its values. A name such as <c>region_id</c> is not enough, with so few values.
    /// </summary>
    public static bool IsId(TableProfile table, ColumnProfile column, ColumnProfile? period = null)
    {
        if (column.IsDate)
            return false;
        if (column.IsNamed(Names.Id) && (HasManyValues(column) || column.IsNamed(Names.Policy)))
            return true;
        if (!HasManyValues(column) || table.Rows < FewestRows)
            return false;

        double repeats = table.Rows - table.Combinations(column, period);
        // Postcodes are many, but policies share them.
        if (column.IsNamed(Names.Code) && !column.IsNamed(Names.Policy) && repeats > table.Rows / 20.0)
            return false;
        if (column.IsWhole && column.IsNamed(Names.Numbered) && repeats < table.Rows / 10.0)
            return true;
        if (!column.IsNumber)
            return repeats <= table.Rows / 2.0 || StandsInRuns(column);
        return column.IsWhole && column.Min >= 0 && NumbersLookIssued(column, repeats);
    }

    /// <summary>The columns that best identify a policy, where no claims table shows them.</summary>
    public static Choices? FindPolicyKey(TableProfile table, ColumnProfile? period)
    {
        var ids = table
            .Free.Where(column => IsId(table, column, period) && !column.IsNamed(Names.Claim))
            .OrderByDescending(column => column.IsNamed(Names.Policy))
            .ThenByDescending(column => column.IsNamed(Names.Id))
            .ThenBy(IsRowNumber)
            .ThenByDescending(column => column.Distinct)
            .ToArray();
        if (ids.Length == 0 || (IsRowNumber(ids[0]) && !ids[0].IsNamed(Names.Id) && period is null))
            return null;

        // A fleet's rows are told apart by their vehicles.
        int Repeats(ColumnProfile[] key) => table.Rows - table.Combinations([.. key, period]);
        ColumnProfile[] key = [ids[0]];
        var vehicles = table.Free.Where(column =>
            column != ids[0] && !IsRowNumber(column) && (ids.Contains(column) || column.IsNamed(Names.VehicleId))
        );
        bool oftenRepeats = Repeats(key) > table.Rows / 20;
        if (oftenRepeats && vehicles.MinBy(column => Repeats([ids[0], column])) is { } vehicle)
        {
            bool halvesRepeats = 2 * Repeats([ids[0], vehicle]) < Repeats(key);
            if (halvesRepeats)
                key = [ids[0], vehicle];
        }

        int repeats = Repeats(key);
        string within = period is null ? "" : " within a period";
        string reason =
            repeats == 0 ? $"no value repeats{within}" : $"{repeats:N0} rows repeat an earlier row's{within}";
        return table.Use(key, Verdict.Sure(reason));
    }

    private static bool HasManyValues(ColumnProfile column) =>
        column.Distinct * MostRowsPerId >= column.Rows && column.Distinct > 1;

    /// <summary>Whether whole numbers were given out as names, and not measured.</summary>
    /// <param name="repeats">The rows that have an earlier row's value and period.</param>
    private static bool NumbersLookIssued(ColumnProfile column, double repeats)
    {
        // A measured quantity that often has neighbouring values also often has equal ones, about half as often or
        // more.
        int neighbours = column.Values.Zip(column.Values.Skip(1)).Count(pair => pair.Second - pair.First == 1);
        bool avoidsRepeats = neighbours >= FewestRows - 1 && repeats < neighbours / 10.0;

        // Amounts vary in length, and serial numbers do not.
        bool hasFixedLength =
            column.Min >= LeastSerialNumber && Math.Floor(Math.Log10(column.Min)) == Math.Floor(Math.Log10(column.Max));
        bool isOrderOfTable = IsSorted(column) || StandsInRuns(column);
        bool hasFewRowsEach = column.Distinct >= column.Rows / 10.0 && column.Distinct >= FewestValuesInOrder;
        return avoidsRepeats || (hasFewRowsEach && (hasFixedLength || isOrderOfTable));
    }

    private static bool IsSorted(ColumnProfile column) =>
        Enumerable.Range(1, column.Rows - 1).All(row => column[row] >= column[row - 1]);

    /// <summary>Values repeat, and the rows of each stand together, as a policy's do.</summary>
    private static bool StandsInRuns(ColumnProfile column)
    {
        int repeats = column.Rows - column.Distinct;
        int besideTheLast = Enumerable.Range(1, column.Rows - 1).Count(row => column.Code(row) == column.Code(row - 1));
        bool oftenRepeats = repeats >= column.Rows / 10;
        return column.Distinct >= FewestValuesInOrder && oftenRepeats && besideTheLast >= Thresholds.Most * repeats;
    }
}
