using Grpc.Core;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The limits and deadlines that keep one study from taking a whole server.</summary>
public class ServerLimitTests
{
    [Fact]
    public async Task A_full_backlog_refuses_and_cancelling_frees_the_only_thread()
    {
        await using var server = await Server.Start("RATEWRIGHT_MAX_BACKLOG=1", "RATEWRIGHT_COMPUTE_THREADS=1");
        string endless = await server.Clients.Submit($"{{{Books.SlowSection(2_900).Replace("1.5", "0.01")}}}");
        await server.Clients.Until(endless, study => study.Steps[0].State == StepState.Running);
        Assert.Equal(
            StatusCode.ResourceExhausted,
            (await Assert.ThrowsAsync<RpcException>(() => server.Clients.Submit(LocalSystem.SmallStudy))).StatusCode
        );
        Assert.Equal(
            StudyState.Cancelled,
            (await server.Clients.Studies.CancelStudyAsync(new CancelStudyRequest { StudyId = endless })).State
        );
        await ThreadIsFree(server);
    }

    [Fact]
    public async Task Deadlines_of_steps_and_of_calls_reach_the_computation()
    {
        await using var server = await Server.Start("RATEWRIGHT_STEP_SECONDS=1", "RATEWRIGHT_COMPUTE_THREADS=1");
        var spec = Json<StudySpec>($"{{{Books.SlowSection(2_900)}}}");
        Assert.Equal("DEADLINE_EXCEEDED", Assert.Single((await server.Clients.Run(spec.ToString())).Failures).Code);
        var request = new BonusMalus.V1.AnalyseSystemRequest
        {
            System = spec.BonusMalus.Systems[0],
            Population = new() { Frequency = 0.1, Shape = 0.01 },
        };
        var client = server.Clients.Get<BonusMalus.V1.BonusMalusService.BonusMalusServiceClient>();
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await client.AnalyseSystemAsync(request, deadline: DateTime.UtcNow.AddSeconds(1))
        );
        Assert.Equal(StatusCode.DeadlineExceeded, refusal.StatusCode);
        await ThreadIsFree(server);
    }

    [Fact]
    public async Task Too_many_steps_or_coefficients_are_refused_by_their_settings()
    {
        await using var server = await Server.Start("RATEWRIGHT_MAX_STEPS=4", "RATEWRIGHT_MAX_PARAMETERS=20");
        var result = await server.Clients.Run(
            "{'factors': [{'column': 'age'}], 'frequency': {'segment_by': 'zone'}, 'tariff': {}}",
            Books.Synthetic(500)
        );
        Assert.Contains("RATEWRIGHT_MAX_STEPS", result.Failures[0].Message);
        Assert.Contains("RATEWRIGHT_MAX_PARAMETERS", result.Failures[1].Message);
    }

    /// <summary>The slow step would hold the thread for far longer than this call's deadline.</summary>
    private static async Task ThreadIsFree(Server server)
    {
        var client = server.Clients.Get<Frequency.V1.FrequencyService.FrequencyServiceClient>();
        var answer = await client.ComputeProbabilitiesAsync(
            new() { Frequency = 1 },
            deadline: DateTime.UtcNow.AddSeconds(6)
        );
        Assert.NotEmpty(answer.Rows);
    }
}
