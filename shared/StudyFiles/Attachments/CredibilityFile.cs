using Ratewright.Experience.V1;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A table of groups' observed ratios, which becomes the credibility section's observations.</summary>
internal sealed class CredibilityFile : Attachment
{
    public override string Key => "experience.credibility.file";

    public override string Step => "experience/credibility";

    public override string? FileNamedBy(StudySpec spec) => spec.Experience?.Credibility?.File;

    public override void ReadInto(StudySpec spec, Stream content, string name, Calculation calculation)
    {
        var section = spec.Experience.Credibility;
        const string Section = "experience.credibility";
        Require.That(
            section.Group.Length > 0 && section.Ratio.Length > 0,
            Section,
            "a file needs group and ratio, the names of its columns of groups and of observed ratios"
        );
        Require.That(section.Observations.Count == 0, Section, "give a file or observations, not both");
        WantedColumn[] columns =
        [
            new(section.Weight, Summed: true),
            new(section.Group),
            new(section.Ratio),
            new(section.Parent),
        ];
        var table = ReadTable(content, name, section.Format, columns, calculation);

        double[] ratios = Numbers(table, section.Ratio);
        double[]? weights = section.Weight.Length > 0 ? Numbers(table, section.Weight) : null;
        string[] groups = Levels(table, section.Group, calculation);
        string[]? parents = section.Parent.Length > 0 ? Levels(table, section.Parent, calculation) : null;
        for (int row = 0; row < table.Rows; row++)
        {
            section.Observations.Add(
                new Observation
                {
                    Group = groups[row],
                    Ratio = ratios[row],
                    Weight = weights?[row] ?? 1,
                    Parent = parents?[row] ?? "",
                }
            );
        }
    }

    public override void ForgetFileIfRead(StudySpec spec)
    {
        if (spec.Experience?.Credibility is { Observations.Count: > 0 } section)
            section.File = "";
    }
}
