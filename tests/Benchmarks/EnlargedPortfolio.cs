using System.IO.Compression;

namespace Ratewright.Benchmarks;

/// <summary>
/// Copies of the French portfolio, each under new policy ids and with its exposures, densities and amounts moved a
/// little.
/// </summary>
internal static class EnlargedPortfolio
{
    public const int FrenchRows = 678_013;

    private const double IdsPerCopy = 1e7;
    private const int ExposureCell = 2;
    private const int DensityCell = 10;
    private const int AmountCell = 1;

    /// <returns>The path of a copy of the study file, beside which the larger files lie as the usual ones do.</returns>
    public static string Write(string study, int copies)
    {
        string folder = Path.Combine(Bench.Scratch, $"copies-{copies}");
        string copyOfStudy = Path.Combine(folder, "studies", "large.yaml");
        if (File.Exists(copyOfStudy))
            return copyOfStudy;
        Directory.CreateDirectory(Path.Combine(folder, "studies"));
        Directory.CreateDirectory(Path.Combine(folder, "data"));

        var random = new Random(10);
        string Moved(string cell, double spread, string format) =>
            (double.Parse(cell) * (1 + spread * (random.NextDouble() - 0.5))).ToString(format);
        Multiply(folder, "data/freMTPL2freq.csv.gz", copies, cells =>
        {
            cells[ExposureCell] = Moved(cells[ExposureCell], 0.1, "F5");
            cells[DensityCell] = Moved(cells[DensityCell], 0.2, "F0");
        });
        Multiply(folder, "data/freMTPL2sev.csv.gz", copies, cells =>
            cells[AmountCell] = Moved(cells[AmountCell], 0.1, "F2")
        );
        File.Copy(study, copyOfStudy);
        return copyOfStudy;
    }

    private static void Multiply(string folder, string name, int copies, Action<string[]> perturb)
    {
        using var source = new StreamReader(
            new GZipStream(File.OpenRead(Bench.Reference(name)), CompressionMode.Decompress)
        );
        string[] lines = source.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var packed = new GZipStream(File.Create(Path.Combine(folder, name)), CompressionLevel.Fastest);
        using var target = new StreamWriter(packed, bufferSize: 1 << 16);
        target.WriteLine(lines[0]);
        for (int copy = 0; copy < copies; copy++)
        {
            foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',')))
            {
                cells[0] = $"{(long)(double.Parse(cells[0]) + IdsPerCopy * copy)}";
                perturb(cells);
                target.WriteLine(string.Join(',', cells));
            }
        }
    }
}
