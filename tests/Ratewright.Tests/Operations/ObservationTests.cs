using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>What an operator learns from the log, the audit log and the traces.</summary>
public class ObservationTests
{
    private const string Key = "a-key-for-running-studies";

    [Fact]
    public async Task The_log_tells_who_did_what_and_why_a_step_failed_without_secrets_or_policy_data()
    {
        await using var server = await Server.Start($"{Setting.StudyKeys}={Key}");
        var clients = server.ClientsWith(Key);
        string portfolio = (await clients.Upload("years,claims,cost,driver\n1,1,900,Quasimodo\n1,0,0,Esmeralda")).Id;
        string id = await clients.Submit(
            "{'factors': [{'column': 'driver', 'base': 'Frollo'}], 'tariff': {}}",
            portfolio
        );
        var failure = (await clients.Result(id)).Failures[0];
        Assert.Contains("Frollo", failure.Message);
        await clients.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = id });
        await Probes.Post($"{server.Http}/v1/tariff/Quote", "{}", Key);
        await Probes.Post($"{server.Http}/v1/study/ListStudies", "{}", "a-guess-at-the-key-for-studies");

        string caller =
            $"key:{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Key)))[..8]} at 127.0.0.1";
        string[] lines =
        [
            $"{AuditLog.Category}: {caller} called .*/UploadPortfolio: OK id={portfolio}",
            $"{AuditLog.Category}: {caller} called .*/CreateStudy: OK .*id={id}",
            $"{AuditLog.Category}: {caller} called .*/DeleteStudy: OK study_id={id}",
            $"{AuditLog.Category}: {caller} was refused /v1/tariff/Quote: PERMISSION_DENIED",
            $"{AuditLog.Category}: anonymous at 127.0.0.1 was refused /v1/study/ListStudies: UNAUTHENTICATED",
            $"Step '{failure.Step}' of study {id} failed with INVALID_ARGUMENT: bad input in '",
            $"Study {id} has ended, failed",
        ];
        Assert.All(lines, line => Assert.Matches(line, server.Log));
        Assert.DoesNotMatch("key-for|Quasimodo|Esmeralda|Frollo", server.Log);
    }

    [Fact]
    public async Task The_audit_log_tells_who_proposed_approved_and_rejected_a_tariff_and_who_renamed_a_study()
    {
        await using var server = await Server.Start();
        string id = new('a', 32);
        await Probes.Post($"{server.Http}/v1/publishing/ProposeTariff", "{}");
        await Probes.Post($"{server.Http}/v1/publishing/ApproveProposal", $$"""{"proposal_id": "{{id}}"}""");
        await Probes.Post($"{server.Http}/v1/publishing/RejectProposal", $$"""{"proposal_id": "{{id}}"}""");
        await Probes.Post($"{server.Http}/v1/study/RenameStudy", $$"""{"study_id": "{{id}}", "name": "new"}""");

        string[] calls =
        [
            "ProposeTariff: INVALID_ARGUMENT",
            $"ApproveProposal: NOT_FOUND proposal_id={id}",
            $"RejectProposal: NOT_FOUND proposal_id={id}",
            $"RenameStudy: NOT_FOUND study_id={id}",
        ];
        Assert.All(calls, call => Assert.Matches($"{AuditLog.Category}: anonymous .* called .*/{call}", server.Log));
    }

    [Fact]
    public async Task A_trace_has_a_span_for_the_whole_study_and_one_for_each_wait_in_a_queue()
    {
        ConcurrentBag<Activity> spans = [];
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Ratewright",
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using var server = await Server.Start();
        string id = await server.Clients.Submit(LocalSystem.SmallStudy);
        await server.Clients.Result(id);
        var study = await server.Clients.Study(id);
        Activity? Span(string name) =>
            spans.SingleOrDefault(span => span.DisplayName == name && $"{span.TraceId}" == study.TraceId);
        await Repo.Until(() => Span("study") is not null, "the study's span ends");

        var whole = Span("study")!;
        Assert.Equal(study.CreateTime.ToDateTime(), whole.StartTimeUtc);
        Assert.True(whole.StartTimeUtc + whole.Duration >= study.EndTime.ToDateTime());
        Assert.InRange(
            Span("wait for frequency")!.StartTimeUtc,
            whole.StartTimeUtc,
            Span("step FitCountLaws")!.StartTimeUtc
        );
    }

    [Fact]
    public async Task An_issuer_that_cannot_be_reached_is_logged_and_is_not_the_callers_fault()
    {
        using var nobody = new Proxy();
        await using var server = await Server.Start(
            $"{Setting.JwtIssuer}=http://127.0.0.1:{nobody.Port}",
            $"{Setting.JwtAudience}=pricing",
            $"{Setting.StudyKeys}={Key}"
        );
        string list = $"{server.Http}/v1/study/ListStudies";
        const string Jwt = "eyJhbGciOiJSUzI1NiJ9.e30.c2lnbmF0dXJl";
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await Probes.Post(list, "{}", Jwt)).Status);
        await Probes.Refused(StatusCode.Unavailable, "issuer", async () =>
            await server.Clients.Studies.ListStudiesAsync(new(), [new("authorization", $"Bearer {Jwt}")])
        );
        Assert.Contains($"{Setting.JwtIssuer} names cannot be reached at http://127.0.0.1:{nobody.Port}", server.Log);
        Assert.Equal(HttpStatusCode.OK, (await Probes.Post(list, "{}", Key)).Status);
        Assert.Equal(HttpStatusCode.Unauthorized, (await Probes.Post(list, "{}", "no-token-at-all")).Status);
    }
}
