using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>What keeps a process from passing over the settings of another release.</summary>
public class ReleaseTests
{
    /// <summary>Field 2000, holding the number 1.</summary>
    private static readonly byte[] FieldOfALaterRelease = [0x80, 0x7D, 0x01];

    [Theory]
    [InlineData("{'factors': [{'column': 'age', 'breaks': [30]}], 'tariff': {'models': [{'power': 1.5}]}}", null)]
    [InlineData("{'factors': [{'column': 'age', 'monotone': 'MONOTONE_RISING'}]}", "factors.field 8")]
    [InlineData("{'tariff': {'models': [{}, {'automatic': {}}]}}", "tariff.models.field 10")]
    [InlineData("{'tariff': {'models': [{'hold_out_latest_period': false}]}}", "tariff.models.field 15")]
    public void A_setting_that_the_first_release_lacks_is_found_at_any_depth(string spec, string? path) =>
        Assert.Equal(path, FormatOne.FirstNewField(Expect.Json<StudySpec>(spec)));

    [Fact]
    public void A_new_value_of_an_old_enum_counts_as_a_new_setting() =>
        Assert.Equal("method", FormatOne.FirstNewField(new Model { Method = (Method)99 }));

    [Theory]
    [InlineData("'coefficient': {'column': 'crm', 'base': 100}")]
    [InlineData("'models': [{'method': 'METHOD_SURVEY_1971'}]")]
    public async Task A_study_of_the_first_release_gets_a_tariff_that_it_can_read_whole(string settings)
    {
        await using var server = await Server.Start();
        string spec = $"{{'factors': [{{'column': 'zone'}}], 'tariff': {{{settings}}}}}";
        var tariff = (await server.Clients.Run(spec, Books.Synthetic(1_000))).Tariff.Loaded.Tariff;
        Assert.Equal((1, null), (tariff.FormatVersion, FormatOne.FirstNewField(tariff)));
    }

    [Fact]
    public async Task A_study_or_a_step_with_a_later_releases_setting_is_refused()
    {
        await using var server = await Server.Start();
        var spec = Expect.Json<StudySpec>(LocalSystem.SmallStudy);
        spec.Frequency.MergeFrom(FieldOfALaterRelease);
        await Probes.Refused(Grpc.Core.StatusCode.InvalidArgument, "frequency.field 2000", async () =>
            await server.Clients.Studies.CreateStudyAsync(new CreateStudyRequest { Spec = spec })
        );

        var request = new Frequency.V1.FitCountLawsRequest { Table = spec.Frequency.Tables[0] };
        string method = $"{Frequency.V1.FrequencyService.Descriptor.FullName}.FitCountLaws";
        string study = $"{Guid.NewGuid():N}";
        byte[] later = [.. request.ToByteArray(), .. FieldOfALaterRelease];
        var order = new StepOrder(study, "later", 1, method, later, 60, DateTimeOffset.UtcNow, null);
        await server.Services.GetRequiredService<IStepHandler>().RunAsync(order, default);
        Assert.Contains($"of study {study}, attempt 1: UNIMPLEMENTED", server.Log);
    }

    [Theory]
    [InlineData("0002-publishing.sql")]
    [InlineData("0003-leftovers.sql")]
    public async Task Migrations_apply_in_any_order_of_arrival(string first)
    {
        using var data = new Scratch();
        using (var database = new SqliteConnection($"Data Source={data["studies.db"]};Pooling=false"))
        {
            database.Open();
            using var command = database.CreateCommand();
            command.CommandText = "CREATE TABLE migrations (name TEXT PRIMARY KEY);";
            foreach (string name in new[] { "0001-studies.sql", first })
            {
                command.CommandText += File.ReadAllText(Repo.At($"services/Orchestrator/Storage/Migrations/{name}"));
                command.CommandText += $"INSERT INTO migrations VALUES ('{name}');";
            }

            command.ExecuteNonQuery();
        }

        await using var server = await Server.Start([], data.Folder);
        var tariff = (await server.Clients.Run("{'tariff': {}}", Books.Synthetic(200))).Tariff.Loaded.Tariff;
        var publishing = server.Clients.Get<PublishingService.PublishingServiceClient>();
        await publishing.PublishTariffAsync(
            new PublishTariffRequest
            {
                Name = "motor",
                TariffId = tariff.Id,
                Reason = "first",
            }
        );
        Assert.Equal(tariff, (await publishing.GetPublishedTariffAsync(new() { Name = "motor" })).Tariff);
    }
}
