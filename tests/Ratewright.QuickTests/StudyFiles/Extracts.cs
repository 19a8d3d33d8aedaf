using System.Globalization;
using System.Text;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Studies.V1;
using Ratewright.StudyFiles;

namespace Ratewright.Tests;

/// <summary>A synthetic policy's year, from which tests cut extracts of many shapes.</summary>
public sealed record Risk(
    int Index,
    int Year,
    int Age,
    int Zone,
    double Value,
    DateOnly Start,
    int Days,
    double[] Costs
)
{
    public double Years => Math.Round(Days / 365.0, 6);

    public DateOnly End => Start.AddDays(Days - 1);

    public int Count => Costs.Length;

    public double Cost => Math.Round(Costs.Sum(), 2);

    public double Average => Count == 0 ? 0 : Math.Round(Costs.Average(), 2);

    public double AnnualPremium => Math.Round(600 * Math.Exp(0.2 * Zone - 0.01 * (Age - 40)) + Value / 1_000, 2);
}

public sealed record Loss(Risk Risk, int Number, int Ordinal)
{
    public double Cost => Risk.Costs[Ordinal];

    public DateOnly Date => Risk.Start.AddDays(Number * 37 % Risk.Days);
}

/// <summary>A draft, with the study that its text reads as.</summary>
public sealed record Drafted(Draft Draft, StudySpec Spec)
{
    public Portfolios.V1.PolicyTable Policies => Spec.Portfolio.Policies;

    public Portfolios.V1.ClaimTable Claims => Spec.Portfolio.Claims;

    public string Factors => string.Join(' ', Spec.Factors.Select(factor => factor.Column));

    public Guess GuessOf(string column) => Draft.Guesses.First(guess => guess.Column == column);
}

/// <summary>Synthetic extracts, and the study files that name them.</summary>
public static class Extracts
{
    public static Risk[] Risks { get; } = Draw(3_000, seed: 1);

    public static Loss[] Losses { get; } = LossesOf(Risks);

    /// <summary>Rows 2k and 2k + 1 are in 2021 and 2022, and half of all rows cover their whole year.</summary>
    public static Risk[] Draw(int rows, int seed)
    {
        var random = new Random(seed);
        Risk Next(int index)
        {
            int year = 2021 + index % 2;
            int age = random.Next(18, 80);
            int zone = random.Next(4);
            int days = random.Next(2) == 0 ? 365 : random.Next(10, 365);
            double expected = days / 365.0 * 0.3 * Math.Exp(0.2 * zone - 0.01 * (age - 40));
            int claims = Poisson.Sample(random, expected);
            double[] costs =
            [
                .. Enumerable.Range(0, claims).Select(_ => Math.Round(LogNormal.Sample(random, 6.5, 1), 2)),
            ];
            double value = Math.Round(LogNormal.Sample(random, 9.6, 0.5));
            return new Risk(index, year, age, zone, value, new DateOnly(year, 1, 1).AddDays(365 - days), days, costs);
        }

        return [.. Enumerable.Range(0, rows).Select(Next)];
    }

    public static Loss[] LossesOf(Risk[] risks) =>
        [
            .. risks
                .SelectMany(risk => Enumerable.Range(0, risk.Count), (risk, ordinal) => (risk, ordinal))
                .Select((claim, number) => new Loss(claim.risk, number, claim.ordinal)),
        ];

    /// <param name="header">The columns' names, parted by commas.</param>
    public static string Table<T>(IEnumerable<T> rows, string header, Func<T, object?[]> cells)
    {
        static string Text(object? cell) =>
            cell is DateOnly date ? $"{date:yyyy-MM-dd}" : Convert.ToString(cell, CultureInfo.InvariantCulture)!;

        return string.Join('\n', rows.Select(row => string.Join(',', cells(row).Select(Text))).Prepend(header));
    }

    public static SourceFile File(string name, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        return new SourceFile(name, bytes.Length, () => new MemoryStream(bytes));
    }

    public static StudyFile Study(string text, params SourceFile[] files) =>
        StudyFile.Parse(text, "study.yaml", new SentFiles(files), new Calculation().Limits);

    public static Drafted DraftOf(params string[] tables)
    {
        SourceFile[] files = [.. tables.Select((table, index) => File($"table{index}.csv", table))];
        var draft = StudyDraft.Of([.. files.Select(file => new DraftTable(file.Name, [file]))], new Calculation());
        return new Drafted(draft, Study(draft.Text, files).Spec);
    }
}
