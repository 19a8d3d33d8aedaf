using DuckDB.NET.Data;

namespace Ratewright.Tests;

/// <summary>The command line without Parquet's native library, as on musl, on files that DuckDB writes.</summary>
public sealed class MuslParquetTests
{
    private const string Study = """
        portfolio:
          policies: {file: book.parquet, exposure: years, claim_count: claims, claim_amount: cost, period: began}
        factors: [zone, use, {column: age, breaks: [30, 60]}]
        tariff: {folds: 0}
        """;

    [Theory]
    [InlineData("PARQUET_VERSION V1, COMPRESSION snappy")]
    [InlineData("PARQUET_VERSION V2, COMPRESSION zstd, DICTIONARY_SIZE_LIMIT 1")]
    public void A_study_on_Parquet_gives_the_same_result(string options)
    {
        using var scratch = new Scratch();
        string csv = scratch.Write("book.csv", Books.Synthetic(5_000));
        using (var duck = new DuckDBConnection("Data Source=:memory:"))
        {
            duck.Open();
            using var export = duck.CreateCommand();
            export.CommandText = $"""
                COPY (
                    SELECT years, claims, cost::DECIMAL(12, 2) AS cost, zone, "use", age,
                        DATE '2023-01-01' + age::INTEGER AS began
                    FROM read_csv('{csv}')
                ) TO '{scratch["book.parquet"]}' (FORMAT parquet, ROW_GROUP_SIZE 2048, {options})
                """;
            export.ExecuteNonQuery();
        }

        string study = scratch.Write("study.yaml", Study);
        Repo.Cli("study", "run", study, "--out", scratch["native"]).Succeeded();
        string program = CopyWithoutNativeParquet(scratch["tool"]);
        Repo.Run(["dotnet", program, "study", "run", study, "--out", scratch["managed"]]).Succeeded();

        Assert.Equal(File.ReadAllText(scratch["native/result.json"]), File.ReadAllText(scratch["managed/result.json"]));
    }

    /// <returns>The copy's program.</returns>
    private static string CopyWithoutNativeParquet(string folder)
    {
        string built = Path.GetDirectoryName(Repo.Program("Cli"))!;
        var byIsNative = Directory
            .EnumerateFiles(built, "*", SearchOption.AllDirectories)
            .ToLookup(file => file.Contains("ParquetSharpNative"));
        Assert.NotEmpty(byIsNative[true]);
        foreach (string file in byIsNative[false])
        {
            string copy = Path.Combine(folder, Path.GetRelativePath(built, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return Path.Combine(folder, Path.GetFileName(Repo.Program("Cli")));
    }
}
