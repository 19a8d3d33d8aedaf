using System.Text.Json;
using Google.Protobuf;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Cli;

/// <summary>Reads the tariff of a study's output folder.</summary>
/// <remarks>
/// It parses only the parts that a tariff needs, since the rest would take as long as pricing a book.
/// </remarks>
internal static class FolderTariff
{
    /// <exception cref="InputException">The folder holds no tariff, or one that was changed.</exception>
    public static TariffSource Read(string folder)
    {
        string path = StudyFile.Existing(Path.Combine(folder, StudyOutputs.ResultName));
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            var result = document.RootElement;
            var tariff = JsonParts.Read<TariffMessage>(result, "tariff", "loaded", "tariff");
            Require.That(
                tariff?.Rating is not null,
                "",
                $"{path} holds no tariff: its study needs a tariff section, claim amounts and a model that converges"
            );

            // A tariff service gave the id after checking the tariff, so a match shows that it is sound and whole.
            Require.That(
                tariff.Id == TariffBlobs.IdOf(tariff),
                "",
                $"{path}: the tariff does not match its id, so it was changed, or made by a later release"
            );
            WarnOfEdits(folder);
            var quality = JsonParts.Read<DataQuality>(result, "data_quality");
            var terms = tariff.Terms ?? StudyTerms.Of(RunRecord.ReadBasis(folder), quality);
            return new TariffSource(tariff, folder, terms)
            {
                Mix = JsonParts.Read<Mix>(result, "tariff", "loaded", "mix"),
            };
        }
        catch (Exception failure) when (failure is JsonException or InvalidProtocolBufferException)
        {
            throw new InputException("", $"{path} is no study result: {failure.Message}");
        }
    }

    private static void WarnOfEdits(string folder)
    {
        if (EditedTables.In(folder) is { Length: > 0 } edited)
            Terminal.Warn(
                "edits_ignored",
                $"In {folder}, {Words.List(edited)} changed after the study ran, and the edits are ignored: "
                    + "the tariff is "
                    + $"the one in {StudyOutputs.ResultName}. To price with edited tables, run a study with "
                    + $"rate_book: {{current: {{file: {RateBookFiles.TableName}}}}} on an edited copy of that file."
            );
    }
}
