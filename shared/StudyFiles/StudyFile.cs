using Ratewright.Experience.V1;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A study file: the study's message, and the paths of the files that it names.</summary>
public sealed record StudyFile(StudySpec Spec, string Path, string? Policies, string? Claims, string? Credibility)
{
    private const int LargestFile = 16 << 20;

    public IEnumerable<string> Inputs => new[] { Path, Policies, Claims, Credibility }.OfType<string>();

    /// <exception cref="InputException">The file is no valid study, or one that it names is missing.</exception>
    public static StudyFile Load(string path, Limits limits)
    {
        Require.That(
            new FileInfo(Existing(path)).Length <= LargestFile,
            "",
            $"{path}: a study file has at most {LargestFile >> 20} MB"
        );
        try
        {
            var spec = (StudySpec)
                YamlBinder.Bind(
                    YamlNode.Parse(TextFile.Decode(File.ReadAllBytes(path)), limits),
                    StudySpec.Descriptor,
                    ""
                );
            string? Locate(string? file, string key)
            {
                Require.That(file is not "", key, "is needed");
                string? beside = file is null
                    ? null
                    : System.IO.Path.Combine(System.IO.Path.GetDirectoryName(path) ?? "", file);
                return beside is null
                    ? null
                    : InputException.Within(key, () =>
                        Existing(File.Exists(beside) ? beside : beside.Replace('\\', '/'))
                    );
            }

            if (spec.Name.Length == 0)
                spec.Name = System.IO.Path.GetFileNameWithoutExtension(path);
            Require.That(
                spec.Portfolio is not { Policies: null, Claims: null },
                "portfolio",
                "give policies, claims or both"
            );
            return new StudyFile(
                spec,
                path,
                Locate(spec.Portfolio?.Policies?.File, "portfolio.policies.file"),
                Locate(spec.Portfolio?.Claims?.File, "portfolio.claims.file"),
                Locate(
                    spec.Experience?.Credibility is { File.Length: > 0 } section ? section.File : null,
                    "experience.credibility.file"
                )
            );
        }
        catch (InputException error)
        {
            throw new InputException("", $"{path}: {error.Message}");
        }
    }

    public static string Existing(string path) =>
        File.Exists(path)
            ? path
            : throw new InputException(
                "",
                Directory.Exists(path) ? $"{path} is a folder, not a file" : $"there is no file {path}"
            );

    /// <summary>Opens a table that a spreadsheet may have open too.</summary>
    public static FileStream Open(string path) =>
        new(Existing(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    /// <summary>The columns that the study uses, and how.</summary>
    public UploadHeader Header()
    {
        static bool IsNumber(Tariff.V1.Factor factor) =>
            factor.Breaks.Count > 0 || factor.Transform != Tariff.V1.Transform.Unspecified;
        var banded = Spec.Factors.Where(factor => factor.Breaks.Count > 0).Select(factor => factor.Column);
        var credibility = Spec.Experience?.Credibility is { File.Length: 0, Observations.Count: 0 } section
            ? section.Group
            : null;
        var classes = (Spec.LargeLosses?.Inliers?.Classes ?? [])
            .Append(Spec.Frequency?.SegmentBy)
            .Except(banded, Level.Equality);
        return new UploadHeader
        {
            Spec = Spec.Portfolio,
            LevelColumns =
            {
                Named(
                    Spec.Factors.Where(factor => !IsNumber(factor))
                        .Select(factor => factor.Column)
                        .Concat(classes)
                        .Append(credibility)
                ),
            },
            NumberColumns =
            {
                Named(
                    Spec.Factors.Where(IsNumber)
                        .Select(factor => factor.Column)
                        .Append(Spec.Tariff?.Coefficient?.Column)
                ),
            },
            Temporary = true,
        };
    }

    /// <summary>The study as a server takes it, with the credibility file read into observations.</summary>
    public StudySpec Resolve(Calculation calculation)
    {
        if (Credibility is null)
            return Spec;
        var spec = Spec.Clone();
        var section = spec.Experience.Credibility;
        Require.That(
            section.Group.Length > 0 && section.Ratio.Length > 0 && section.Observations.Count == 0,
            "experience.credibility",
            "a file needs group and ratio, and no observations beside it"
        );
        using var stream = Open(Credibility);
        var table = new TableFile(stream).Read(
            new TableRequest(
                System.IO.Path.GetFileName(Credibility),
                section.Format ?? new FileFormat(),
                [
                    .. Named([section.Group, section.Ratio, section.Weight])
                        .Select(name => new WantedColumn(name, Summed: name == section.Weight)),
                ]
            ),
            calculation
        );
        Require.That(table.Rows > 0, "", $"{table.Name}: there is no row below the header");
        double[] Numbers(TextColumn column) =>
            [
                .. column
                    .ByRow(table.Numbers(column))
                    .Select(
                        (value, row) => double.IsNaN(value) ? throw table.Fault(column, row, "is not a number") : value
                    ),
            ];
        double[] ratios = Numbers(table[section.Ratio]);
        double[]? weights = section.Weight.Length > 0 ? Numbers(table[section.Weight]) : null;
        section.Observations.Add(
            table[section.Group]
                .ByRow(table.Levels(table[section.Group], calculation))
                .Select(
                    (group, row) =>
                        new Observation
                        {
                            Group = group,
                            Ratio = ratios[row],
                            Weight = weights?[row] ?? 1,
                        }
                )
        );
        return spec;
    }

    private static IEnumerable<string> Named(IEnumerable<string?> columns) =>
        columns.OfType<string>().Where(name => name.Length > 0).Distinct(Level.Equality);
}
