using System.Text.RegularExpressions;
using Ratewright.Numerics;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

/// <summary>Deleting the # of any of a draft's lines, or of all, leaves a study that runs.</summary>
public sealed partial class DraftCommentTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const int Rows = 1_200;

    private static readonly Dictionary<string, string[]> Extracts = new()
    {
        ["totals"] =
        [
            Table("PolicyId,Exposure,Zone,Country,ClaimNb,Cost", row =>
                $"P{row},1,{Zone(row)},FR,{Count(row)},{Cost(row)}"
            ),
        ],
        ["no exposure or count"] =
        [
            Table("PolicyId,Zone,Status: now,ClaimAmount", row => $"P{row},{Zone(row)},live,{Cost(row)}"),
        ],
        ["years side by side"] =
        [
            Table("Zone,Claims2022,Claims2023,Cost2022,Cost2023,Expo2022,Expo2023", row =>
                $"{Zone(row)},{Count(row)},{Count(row + 1)},{Cost(row)},{Cost(row + 1)},1,0.5"
            ),
        ],
        ["policies and claims"] =
        [
            Table("PolicyId,Exposure,Zone,Premium", row => $"P{row},1,{Zone(row)},{300 + row % 70}"),
            StudyBench.Table("PolicyId,Amount,Handler", 300, row => $"P{4 * row},{Cost(4 * row)},H{row % 3}"),
        ],
        ["claims alone"] = [Table("ClaimId,Amount,Handler", row => $"C{row},{Cost(4 * row)},H{row % 3}")],
        ["claimants"] =
        [
            Table("PolicyId,Exposure,Zone,ClaimNb,Cost", row => $"P{row},1,{Zone(row)},{1 + row % 3},{Cost(4 * row)}"),
        ],
        ["triangle"] =
        [
            "Origin,Dev,Paid,Premium\n2020,1,50,200\n2020,2,80,200\n2020,3,90,200\n2020,4,92,200\n2021,1,55,210\n"
                + "2021,2,85,210\n2021,3,99,210\n2022,1,60,230\n2022,2,95,230\n2023,1,62,240",
        ],
        ["offers"] =
        [
            Table("Lapsed,OfferedPremium,PreviousPremium,ExpectedCost,Zone", row =>
                $"{(row * 7 % 100 < 5 + row % 21 ? 1 : 0)},{(400 + row % 97) * (0.9 + row % 21 / 100.0):F2},"
                + $"{400 + row % 97},{300 + row % 53},{Zone(row)}"
            ),
        ],
    };

    public static TheoryData<string> Kinds { get; } = [.. Extracts.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Every_commented_line_may_be_uncommented(string kind)
    {
        using var folder = new Scratch();
        DraftTable Written(string table, int place) =>
            new($"table{place}.csv", new DiskFiles("").Find(folder.Write($"table{place}.csv", table)));
        string draft = StudyDraft.Of([.. Extracts[kind].Select(Written)], new Calculation()).Text;

        foreach (Match mark in OpeningMark().Matches(draft))
            StudyFile.Load(folder.Write("one.yaml", draft.Remove(mark.Index, 1)), new Limits());
        var result = await bench.Run(OpeningMark().Replace(draft, ""), folder);

        Assert.Equal("EUR", result.Currency);
    }

    private static string Table(string header, Func<int, string> row) => StudyBench.Table(header, Rows, row);

    private static char Zone(int row) => "ABC"[row % 3];

    private static int Count(int row) => row % 4 == 0 ? 1 + (row % 28 == 0 ? 1 : 0) : 0;

    private static double Cost(int row) => Count(row) * Math.Round(200 * Math.Exp(row * 37 % 401 / 100.0), 2);

    [GeneratedRegex("(?<=^ *)#", RegexOptions.Multiline)]
    private static partial Regex OpeningMark();
}
