using Ratewright.Portfolios;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Cli;

/// <summary>The covers of each policy in a table to quote.</summary>
/// <param name="Choices">The distinct ones.</param>
/// <param name="Codes">By row, the place of its choice.</param>
internal sealed record QuotedCovers(string[][] Choices, int[] Codes)
{
    /// <summary>The table lists the covers wanted, which need not be those that its premiums were paid for.</summary>
    public bool AreListed { get; private init; }

    /// <summary>The columns that may say who holds what. A table needs only some of them.</summary>
    public static IEnumerable<string> Columns(ResolvedTariff tariff) =>
        tariff.TakesListOfCovers ? [CoverSet.ListColumn, .. tariff.Covers.RuleColumns] : tariff.Covers.RuleColumns;

    /// <summary>By the table's column <c>covers</c> if it has one, and else by the study's rule.</summary>
    /// <returns>Null for a tariff without covers.</returns>
    /// <exception cref="InputException">The table has neither that column nor those of the rule.</exception>
    public static QuotedCovers? Read(
        RawTable table,
        ResolvedTariff tariff,
        IEnumerable<TariffCover> rules,
        QuotedTerms terms
    )
    {
        var covers = tariff.Covers;
        if (covers.IsEmpty)
            return null;
        if (tariff.TakesListOfCovers && table.Find(CoverSet.ListColumn) is { } lists)
            return AsListed(lists, covers);

        string[] absent = [.. covers.RuleColumns.Where(column => table.Find(column) is null)];
        Require.That(
            absent.Length == 0,
            "",
            $"{table.Name} does not say which covers each policy holds. Give it the study's "
                + $"{Words.List(absent.Select(column => $"'{column}'"))}, or a column '{CoverSet.ListColumn}' "
                + $"with lists such as '{string.Join("; ", covers.Names)}'"
        );
        bool[]? HoldersOf(string peril) =>
            rules.FirstOrDefault(rule => Level.SameName(rule.Peril, peril)) is { } rule ? terms.Holders(rule) : null;
        return OfHolders([.. covers.Names.Select(HoldersOf)], covers, table.Rows);
    }

    public bool Wants(int row, string peril) => Choices[Codes[row]].Any(name => Level.SameName(name, peril));

    private static QuotedCovers AsListed(TextColumn lists, CoverSet covers)
    {
        string[] ChoiceOf(int code) => [.. covers.Listed(lists.TextOfCode(code))];
        return new QuotedCovers([.. Enumerable.Range(0, lists.Distinct).Select(ChoiceOf)], lists.Codes.ToArray())
        {
            AreListed = true,
        };
    }

    /// <summary>Starts with one choice for all, and splits each choice by who holds the next cover.</summary>
    private static QuotedCovers OfHolders(bool[]?[] holders, CoverSet covers, int rows)
    {
        string[][] choices =
        [
            [],
        ];
        var codes = new int[rows];
        foreach (var (name, isHolder) in covers.Names.Zip(holders))
        {
            OrderedDictionary<(int Choice, bool Holds), int> splits = [];
            for (int row = 0; row < rows; row++)
            {
                var split = (codes[row], isHolder?[row] ?? true);
                if (!splits.TryGetValue(split, out codes[row]))
                    splits.Add(split, codes[row] = splits.Count);
            }

            string[] Extended((int Choice, bool Holds) split) =>
                split.Holds ? [.. choices[split.Choice], name] : choices[split.Choice];
            choices = [.. splits.Keys.Select(Extended)];
        }

        return new QuotedCovers(choices, codes);
    }
}
