using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>A column as <c>study init</c> sees it.</summary>
/// <param name="Numbers">By row, with NaN where missing; null if it is text.</param>
public sealed record GuessedColumn(TextColumn Cells, double[]? Numbers)
{
    public string Name => Cells.Name;

    public IEnumerable<double> Present => (Numbers ?? []).Where(value => !double.IsNaN(value));

    public bool HasGaps => Numbers?.Any(double.IsNaN) == true;

    public bool IsCount => Numbers is not null && Present.All(value => value >= 0 && double.IsInteger(value));

    public bool Named(string pattern) =>
        Regex.IsMatch(
            Regex.Replace(Name, @"(?<=\p{Ll})(?=\p{Lu})|[\W_]+", " ").Trim(),
            pattern,
            RegexOptions.IgnoreCase
        );
}

/// <summary>Guesses the roles of a table's columns from their names, in several languages, and from how their values go together.</summary>
public sealed class TableGuess
{
    private const string AmountNames =
        "amount|cost|cst|loss|paid|payment|incurred|ultimate|reserve|montant|co[uû]t|charge|kost|aufwand|betrag|importe|severity";
    private const string CountNames = @"claim|clm|sinist|skad|sch[aä]d|siniestr|accidents|^n(b|um|o)?$";

    /// <param name="format">The format keys that it was read with.</param>
    public TableGuess(RawTable table, string path, (string Key, string Value)[] format)
    {
        (Table, Path, Format) = (table, path, format);
        Require.That(table.Rows > 0, "", $"{table.Name}: there is no row below the header");
        Columns =
        [
            .. table.Columns.Select(column => new GuessedColumn(
                column,
                !IsId(new(column, null)) && column.HoldsNumbers() ? column.ByRow(table.Numbers(column)) : null
            )),
        ];
        Id = Columns
            .Where(IsId)
            .OrderByDescending(column => column.Named("pol|contra|vertrag"))
            .FirstOrDefault(column => !column.Named("claim|sinist|accident|event"));
        Accident = Columns.Find(column => IsId(column) && column.Named("accident|event"));
        Period = Columns.Find(column =>
            column.IsCount
            && column.Named(@"year|period|ann[ée]e|exercice|jahr")
            && !column.Named("birth|veh|car|built|model|bau|licen")
            && column.Present.All(year => year is >= 1900 and <= 2200)
        );
        Exposure = Columns.Find(column =>
            column.Numbers is not null
            && column.Named(
                @"^exp(o|pp)|\bexpo|^duration$|^insured$|earned (years|days)|(policy|vehicle|car) years|^(years|days|months)( on risk| at risk| insured)?$|^dur[ée]e$|dauer|jahreseinheit"
            )
        );
        var dates = Columns.FindAll(column =>
            column.Cells.Distinct < 50_000
            && column.Named("dat(e|um)|surven|schadentag|start|end|from|^to$|incep|expir|d[ée]but|fin|beginn|ende")
            && (column.Cells.HoldsDates() || column.Present.Any() && column.Present.All(day => day > 10_000))
        );
        Start = dates.Find(column => column.Named("start|from|incep|effect|d[ée]but|effet|beginn"));
        End = dates.Find(column => column.Named(@"\bend|\bto\b|expir|\bfin|ende"));
        Dates = dates;
        LossDate = dates
            .Where(column =>
                column != Start
                && column != End
                && !column.Named("birth|naiss|geburt|report|notif|d[ée]clar|meld|clos|pa(y|id)|settle|licen")
            )
            .MaxBy(column => column.Named("loss|accident|occur|surven|sinist|schaden|claim"));

        // A cost is zero wherever its count is, and mostly positive elsewhere. Of several counts that pair with it, the largest is the real one.
        var numeric = Columns
            .Except([Period, Exposure, .. dates])
            .OfType<GuessedColumn>()
            .Where(column => column.Numbers is not null)
            .ToArray();
        var paired = numeric
            .Select(amount =>
                (
                    Amount: amount,
                    Counts: numeric
                        .Where(count => count != amount && count.IsCount && GoTogether(count, amount))
                        .OrderByDescending(count => count.Present.Sum())
                        .ToArray()
                )
            )
            .Where(pair => pair.Counts.Length > 0)
            .OrderByDescending(pair => pair.Amount.Named(AmountNames))
            .ThenBy(pair => Partness(pair.Amount))
            .ToArray();
        Amounts =
        [
            .. numeric
                .Where(column => column.Named(AmountNames) && !column.Named("average|mean|avg|premium|prime|insured"))
                .OrderBy(Partness),
        ];
        var counts = numeric
            .Where(column =>
                column.IsCount
                && column != Amount
                && column.Named(CountNames)
                && !column.Named("free|bonus|prior|prev|past|average|mean")
            )
            .OrderByDescending(column => column.Present.Sum())
            .ToArray();
        Perils =
        [
            .. paired.DistinctBy(pair => pair.Counts[0]).Select(pair => (pair.Counts[0], (GuessedColumn?)pair.Amount)),
        ];

        // A table may hold each peril's cost and their total.
        if (Perils.Count > 2)
            Perils.RemoveAll(total =>
                Math.Abs(
                    2
                        * total.Amount!.Present.Sum()
                        / paired.DistinctBy(pair => pair.Counts[0]).Sum(pair => pair.Amount.Present.Sum())
                        - 1
                ) < 1e-6
            );
        if (Perils.Count == 0 && counts.Length > 0)
            Perils.Add((counts[0], Amount));
        Outcomes =
        [
            .. paired
                .SelectMany(pair => pair.Counts.Append(pair.Amount))
                .Concat(counts)
                .Concat(Amounts.Where(column => column == Amount || Partness(column) != 1)),
        ];
    }

    public RawTable Table { get; }

    /// <summary>As the study file will name it.</summary>
    public string Path { get; }

    public List<GuessedColumn> Columns { get; }

    public GuessedColumn? Id { get; }

    public GuessedColumn? Accident { get; }

    public GuessedColumn? Period { get; }

    public GuessedColumn? Exposure { get; }

    public GuessedColumn? Start { get; }

    public GuessedColumn? End { get; }

    public GuessedColumn? LossDate { get; }

    public (string Key, string Value)[] Format { get; }

    /// <summary>The columns whose names say that they are costs, the likeliest to be a claim's whole cost first.</summary>
    public GuessedColumn[] Amounts { get; }

    public GuessedColumn? Amount => Amounts.FirstOrDefault();

    public List<(GuessedColumn Count, GuessedColumn? Amount)> Perils { get; }

    /// <summary>Columns that could rate a policy. Those that tell of its claims cannot.</summary>
    public IEnumerable<GuessedColumn> Candidates =>
        Columns
            .Except([Period, Exposure, .. Dates, .. Outcomes])
            .OfType<GuessedColumn>()
            .Where(column =>
                !IsId(column) && column.Cells.Distinct > 1 && !column.Named(@"premium|\bprime\b|pr[aä]mie")
            );

    private List<GuessedColumn> Dates { get; }

    private GuessedColumn[] Outcomes { get; }

    /// <summary>0 for a name that says a whole cost, 1 for one that says nothing, and more for a part of it.</summary>
    private static int Partness(GuessedColumn column) =>
        column.Named("reserve|outstanding|provision|r[üu]ckstell|recover|recours|deductible|franchise") ? 3
        : column.Named("paid|payment|r[ée]gl|zahl") ? 2
        : column.Named("incurred|ultimate|total|charge|aufwand|gesamt") ? 0
        : 1;

    private static bool IsId(GuessedColumn column) =>
        column.Named(
            @"^id( ?pol.*)?$|\bid$|^(pol(icy|ice)?|contra(c)?t|vertrags?|claim|accident|event) ?(num(ber|mer)?|no|nr|ref)$|^(n[o°]?|num(ero|éro)?) (de )?(police|contrat)$|^(policy|police|contract|accident)$"
        );

    private static bool GoTogether(GuessedColumn count, GuessedColumn amount)
    {
        int none = 0,
            stray = 0,
            claimed = 0,
            paid = 0;
        foreach (var (claims, cost) in count.Numbers!.Zip(amount.Numbers!))
            (none, stray, claimed, paid) =
                claims == 0
                    ? (none + 1, stray + (cost > 0 ? 1 : 0), claimed, paid)
                    : (none, stray, claimed + 1, paid + (cost > 0 ? 1 : 0));
        return none > 0
            && stray <= 0.002 * none
            && paid > 0.5 * claimed
            && amount.Present.Sum() > 20 * count.Present.Sum()
            && count.Present.Sum() > 0
            && (amount.Named(AmountNames) || count.Named(CountNames + "|^num|^nb"));
    }
}
